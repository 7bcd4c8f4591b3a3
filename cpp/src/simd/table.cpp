#include "loops.hpp"

namespace kdvrh::detail::KDVRH_ISA {

extern const Kernels kKernels;
const Kernels kKernels = {KDVRH_ISA_NAME,
                          factor,
                          solve,
                          multiply,
                          multiply_two,
                          multiply_two_roughly,
                          multiply_strips,
                          multiply_strip_finely,
                          split,
                          transpose_strip,
                          project_two,
                          gram,
                          recombine,
                          mix_two,
                          multiply_matrices,
                          mix_columns,
                          multiply_each,
                          exponentiate,
                          pole_terms,
                          pole_sum,
                          sweep,
                          expand_in_x,
                          advance_in_x,
                          expand_in_t,
                          advance_in_t,
                          weigh_growth,
                          moduli,
                          last_term_series};

}  // namespace kdvrh::detail::KDVRH_ISA
