// The Cauchy transform of 1 / (s - 2) on [-1, 1], far from the segment and very close to it.
#include <cstdlib>
#include <iostream>
#include <kdvrh/cauchy.hpp>

using kdvrh::Complex;

int main() {
  const kdvrh::Segment segment(-1.0, 1.0, 32);
  Eigen::VectorXcd density(segment.size());
  for (kdvrh::Index i = 0; i < segment.size(); ++i) density[i] = 1.0 / (segment.node(i) - 2.0);

  bool accurate = true;
  for (const Complex z : {Complex(3, 4), Complex(0.3, 1e-12), Complex(0.3, -1e-12)}) {
    const Complex value = segment.cauchy(density, z);
    const Complex exact =
        std::log(3.0 * (z - 1.0) / (z + 1.0)) / ((z - 2.0) * Complex(0, 2 * kdvrh::kPi));
    std::cout << "C[u]" << z << " = " << value << ", error " << std::abs(value - exact) << '\n';
    accurate = accurate && std::abs(value - exact) < 1e-14;
  }
  return accurate ? EXIT_SUCCESS : EXIT_FAILURE;
}
