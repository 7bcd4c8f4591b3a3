#include "file.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <istream>
#include <limits>
#include <utility>

namespace kdvrh::detail {
namespace {

constexpr std::string_view kSignature = "KDVRHPLN";
constexpr std::uint64_t kVersion = 3;
constexpr std::size_t kWord = 8;
constexpr std::size_t kPreamble = 3 * kWord;  // the signature, the version and the length
constexpr std::size_t kReadStep = 1 << 16;    // memory grows with the bytes that really arrive
constexpr std::size_t kMostLayers = 16;

// Takes little-endian words from the front of some bytes.
class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : rest_(bytes) {}

  bool finished() const { return rest_.empty(); }

  std::uint64_t integer() {
    if (rest_.size() < kWord) throw_damaged("its contents run past its end");
    std::uint64_t value = 0;
    for (std::size_t i = kWord; i-- > 0;) value = value << 8 | static_cast<unsigned char>(rest_[i]);
    rest_.remove_prefix(kWord);
    return value;
  }

  std::size_t count(std::size_t most = std::numeric_limits<std::size_t>::max()) {
    const std::uint64_t value = integer();
    if (value > most || value > rest_.size() / kWord) throw_damaged("a count is too large");
    return static_cast<std::size_t>(value);
  }

  double real() {
    static_assert(std::numeric_limits<double>::is_iec559);
    const std::uint64_t bits = integer();
    double value = 0;
    std::memcpy(&value, &bits, kWord);
    return value;
  }

  double finite() {
    const double value = real();
    if (!std::isfinite(value)) throw_damaged("a number is not finite");
    return value;
  }

 private:
  std::string_view rest_;
};

// Appends from the stream until `bytes` has the given length; false if the stream ends first.
bool read_to(std::istream& stream, std::uint64_t length, std::string& bytes) {
  while (bytes.size() < length && stream) {
    const std::size_t held = bytes.size();
    bytes.resize(held + std::min<std::uint64_t>(length - held, kReadStep));
    stream.read(&bytes[held], static_cast<std::streamsize>(bytes.size() - held));
    bytes.resize(held + stream.gcount());
  }
  if (stream.bad()) throw PlanFileError("the plan file cannot be read");
  return bytes.size() >= length;
}

// The whole file, with its signature, version, length and checksum checked.
std::string read_checked(std::istream& stream) {
  std::string bytes;
  const bool whole = read_to(stream, kPreamble, bytes);
  if (std::string_view(bytes).substr(0, kWord) != kSignature.substr(0, bytes.size())) {
    throw PlanFileError("this is not a plan file; write one with kdvrh.export_plans");
  }
  const auto truncated = [&] {
    return PlanFileError("the plan file is truncated after " + std::to_string(bytes.size()) +
                         " bytes; export it again");
  };
  if (!whole) throw truncated();
  Cursor preamble(std::string_view(bytes).substr(kWord));
  const std::uint64_t version = preamble.integer();
  const std::uint64_t length = preamble.integer();
  if (version > kVersion) {
    throw PlanFileError("the plan file has format version " + std::to_string(version) +
                        ", newer than this library's " + std::to_string(kVersion) +
                        "; update the library");
  }
  if (version == 0 || length < kPreamble + kWord) throw_damaged("its header is impossible");
  if (!read_to(stream, length, bytes)) throw truncated();
  if (stream.peek() != std::istream::traits_type::eof()) throw_damaged("bytes follow its end");
  const std::string_view all(bytes);
  if (Cursor(all.substr(length - kWord)).integer() != checksum(all.substr(0, length - kWord))) {
    throw_damaged("its checksum is wrong");
  }
  return bytes;
}

// The file keeps what a piece's kind adds in one list.
void unpack_shape(std::vector<double> shape, Piece& piece) {
  if (piece.kind == PieceKind::kGapPanel) {
    if (shape.size() != 2) throw_damaged("a piece of a plan has arrays of mismatched lengths");
    piece.root_at_start = shape[0] != 0;
    piece.root_at_end = shape[1] != 0;
  } else if (piece.kind == PieceKind::kRealSegment) {
    piece.root_at_end = shape.size() % 2 == 1;
    if (piece.root_at_end) shape.pop_back();
    piece.v22.assign(shape.begin() + static_cast<Index>(shape.size() / 2), shape.end());
    shape.resize(shape.size() / 2);
    piece.v11 = std::move(shape);
  } else {
    (piece.kind == PieceKind::kGap ? piece.poles : piece.kappa) = std::move(shape);
  }
}

Piece read_piece(Cursor& cursor) {
  Piece piece;
  const std::uint64_t kind = cursor.integer();
  if (kind > static_cast<std::uint64_t>(PieceKind::kSolitons)) {
    throw_damaged("a piece is of unknown kind");
  }
  piece.kind = static_cast<PieceKind>(kind);
  piece.nodes.resize(cursor.count(kMostDenseNodes));
  std::vector<double> shape(cursor.count(2 * kMostDenseNodes));
  piece.anchor = cursor.finite();
  piece.start = {cursor.finite(), cursor.finite()};
  piece.end = {cursor.finite(), cursor.finite()};
  piece.p_common = cursor.finite();
  piece.w_common = cursor.finite();
  for (double& value : shape) value = cursor.real();
  unpack_shape(std::move(shape), piece);
  for (Complex Node::* field : {&Node::log_jump, &Node::p, &Node::w}) {
    for (Node& node : piece.nodes) node.*field = {cursor.real(), cursor.real()};
  }
  for (double Node::* field : {&Node::origin, &Node::noise, &Node::x_noise, &Node::t_noise}) {
    for (Node& node : piece.nodes) node.*field = cursor.real();
  }
  return piece;
}

Plan read_plan(Cursor& cursor) {
  Plan plan;
  for (double* value : {&plan.p_residue, &plan.gap_trace, &plan.negligible, &plan.truncation}) {
    *value = cursor.real();
  }
  for (std::size_t left = cursor.count(kMostNodes); left > 0; --left) {
    plan.pieces.push_back(read_piece(cursor));
  }
  return plan;
}

void read_layer(Cursor& cursor, PlanFile& file) {
  std::vector<Tile> tiles;
  for (std::size_t left = cursor.count(); left > 0; --left) {
    Tile tile;
    for (auto* pair : {&tile.t, &tile.left, &tile.right}) {
      *pair = {cursor.finite(), cursor.finite()};
    }
    tile.plan = file.plans.size();
    tiles.push_back(tile);
    file.plans.push_back(read_plan(cursor));
    validate(file.plans.back());
  }
  file.layers.emplace_back(std::move(tiles));
}

}  // namespace

void throw_damaged(const std::string& fault) {
  throw PlanFileError("the plan file is damaged: " + fault + "; export it again");
}

std::uint32_t checksum(std::string_view bytes) {
  static constexpr auto kTable = [] {
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t i = 0; i < table.size(); ++i) {
      table[i] = i;
      for (int bit = 0; bit < 8; ++bit) table[i] = table[i] >> 1 ^ (table[i] & 1) * 0xEDB88320U;
    }
    return table;
  }();
  std::uint32_t sum = ~0U;
  for (const char byte : bytes) {
    sum = kTable[(sum ^ static_cast<unsigned char>(byte)) & 0xFF] ^ sum >> 8;
  }
  return ~sum;
}

PlanFile read_plan_file(std::istream& stream) {
  const std::string bytes = read_checked(stream);
  Cursor cursor(std::string_view(bytes).substr(kPreamble, bytes.size() - kPreamble - kWord));
  PlanFile file;
  Box& box = file.box;
  for (double* value : {&box.x_min, &box.x_max, &box.t_min, &box.t_max, &file.setting.level,
                        &file.setting.data_error, &file.tolerance, &file.setting.retry_above}) {
    *value = cursor.finite();
  }
  const std::uint64_t version = Cursor(std::string_view(bytes).substr(kWord)).integer();
  if (version > 1) {
    file.bandwidth = Bandwidth{cursor.finite(), cursor.finite(), cursor.finite()};
    if (file.bandwidth->wavenumber <= 0) throw_damaged("its wavenumber is not positive");
  }
  if (box.x_min > box.x_max || box.t_min > box.t_max) throw_damaged("its box is empty");
  if (file.setting.data_error < 0 || file.tolerance < 0)
    throw_damaged("an error bound is negative");
  try {
    for (std::size_t left = cursor.count(kMostLayers); left > 0; --left) read_layer(cursor, file);
  } catch (const std::invalid_argument& fault) {
    throw_damaged(fault.what());
  }
  if (file.layers.empty()) throw_damaged("it has no tiles");
  if (!cursor.finished()) throw_damaged("bytes follow its last tile");
  for (Plan& plan : file.plans) {
    for (Piece& piece : plan.pieces) piece.staggered = version > 2;
  }
  return file;
}

}  // namespace kdvrh::detail
