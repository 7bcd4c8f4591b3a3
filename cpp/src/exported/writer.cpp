#include "writer.hpp"

#include <cstdint>
#include <cstring>

namespace kdvrh::detail {
namespace {

void put_integer(std::string& bytes, std::uint64_t value) {
  for (int shift = 0; shift < 64; shift += 8)
    bytes.push_back(static_cast<char>(value >> shift & 0xFF));
}

void put(std::string& bytes, double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  put_integer(bytes, bits);
}

void put(std::string& bytes, Complex value) {
  put(bytes, value.real());
  put(bytes, value.imag());
}

// The file keeps what a piece's kind adds in one list.
std::vector<double> shape_of(const Piece& piece) {
  if (piece.kind == PieceKind::kGapPanel)
    return {piece.root_at_start ? 0.5 : 0, piece.root_at_end ? -0.5 : 0};
  std::vector<double> shape;
  for (const std::vector<double>* part : {&piece.poles, &piece.kappa, &piece.v11, &piece.v22}) {
    shape.insert(shape.end(), part->begin(), part->end());
  }
  if (piece.root_at_end) shape.push_back(-0.25);
  return shape;
}

void put(std::string& bytes, const Piece& piece) {
  const std::vector<double> shape = shape_of(piece);
  put_integer(bytes, static_cast<std::uint64_t>(piece.kind));
  put_integer(bytes, piece.nodes.size());
  put_integer(bytes, shape.size());
  put(bytes, piece.anchor);
  for (const Complex value : {piece.start, piece.end}) put(bytes, value);
  for (const double value : {piece.p_common, piece.w_common}) put(bytes, value);
  for (const double value : shape) put(bytes, value);
  for (Complex Node::* field : {&Node::log_jump, &Node::p, &Node::w}) {
    for (const Node& node : piece.nodes) put(bytes, node.*field);
  }
  for (double Node::* field : {&Node::origin, &Node::noise, &Node::x_noise, &Node::t_noise}) {
    for (const Node& node : piece.nodes) put(bytes, node.*field);
  }
}

}  // namespace

std::string encode_plan(const Plan& plan) {
  std::string bytes;
  for (const double value : {plan.p_residue, plan.gap_trace, plan.negligible, plan.truncation})
    put(bytes, value);
  put_integer(bytes, plan.pieces.size());
  for (const Piece& piece : plan.pieces) put(bytes, piece);
  return bytes;
}

}  // namespace kdvrh::detail
