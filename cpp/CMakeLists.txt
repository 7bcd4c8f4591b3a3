function(kdvrh_configure target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  target_compile_features(${target} PUBLIC cxx_std_17)
  if(MSVC)
    target_compile_options(${target} PRIVATE /utf-8)
  else()
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers -fno-math-errno)
  endif()
endfunction()

# Reading Eigen takes longer than compiling most files, so each target does that once.
set(kdvrh_common_headers <kdvrh/chebyshev.hpp> <functional> <memory> <optional> <vector>)

# One copy of the inner loops, in namespaces of its own.
function(kdvrh_add_kernels isa)
  add_library(kdvrh_${isa} OBJECT
    src/simd/dense.cpp
    src/simd/matrices.cpp
    src/simd/pairs.cpp
    src/simd/products.cpp
    src/simd/strips.cpp
    src/simd/sweeps.cpp
    src/simd/table.cpp
    src/simd/taylor.cpp
    src/simd/transfer.cpp
    src/simd/vectors.cpp
  )
  kdvrh_configure(kdvrh_${isa})
  target_precompile_headers(kdvrh_${isa} PRIVATE <Eigen/Core>)
  target_link_libraries(kdvrh_${isa} PRIVATE Eigen3::Eigen)
  target_compile_definitions(
    kdvrh_${isa} PRIVATE KDVRH_ISA=${isa} KDVRH_ISA_NAME="${isa}" Eigen=kdvrh_eigen_${isa})
  # A register type loses its attributes as an argument of Eigen's templates, which do not need them.
  target_compile_options(kdvrh_${isa} PRIVATE ${ARGN} $<$<CXX_COMPILER_ID:GNU>:-Wno-ignored-attributes>)
  target_sources(kdvrh PRIVATE $<TARGET_OBJECTS:kdvrh_${isa}>)
endfunction()

add_library(kdvrh STATIC
  src/cauchy/chebyshev.cpp
  src/cauchy/gap.cpp
  src/cauchy/segment.cpp
  src/engine/arrangement.cpp
  src/engine/cache.cpp
  src/engine/engine.cpp
  src/exported/file.cpp
  src/exported/solution.cpp
  src/exported/tiles.cpp
  src/kdv/basis.cpp
  src/kdv/block_factors.cpp
  src/kdv/collocation.cpp
  src/kdv/derivative.cpp
  src/kdv/equations.cpp
  src/kdv/error_estimate.cpp
  src/kdv/iteration.cpp
  src/kdv/jumps.cpp
  src/kdv/kernel.cpp
  src/kdv/line_solver.cpp
  src/kdv/linear_solver.cpp
  src/kdv/march.cpp
  src/kdv/nested_solve.cpp
  src/kdv/plan.cpp
  src/kdv/point_solver.cpp
  src/kdv/pole_columns.cpp
  src/kdv/reduced_basis.cpp
  src/kdv/reduced_solver.cpp
  src/kdv/resolution_watch.cpp
  src/kdv/seeding.cpp
  src/linalg/compressed.cpp
  src/linalg/least_residual.cpp
  src/linalg/nested_factors.cpp
  src/linalg/strip_matrix.cpp
  src/rhp/adapt.cpp
  src/rhp/consistency.cpp
  src/rhp/contour.cpp
  src/rhp/estimate.cpp
  src/rhp/mesh.cpp
  src/rhp/panel.cpp
  src/rhp/shape.cpp
  src/rhp/solution.cpp
  src/rhp/solve.cpp
  src/rhp/system.cpp
  src/simd/dispatch.cpp
  src/support/workers.cpp
)
add_library(kdvrh::kdvrh ALIAS kdvrh)
kdvrh_configure(kdvrh)
target_precompile_headers(kdvrh PRIVATE ${kdvrh_common_headers})
target_include_directories(kdvrh PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_include_directories(kdvrh PRIVATE src)
target_link_libraries(kdvrh PUBLIC Eigen3::Eigen PRIVATE Threads::Threads)

# The portable copy comes first, so the linker prefers its standard-library functions.
kdvrh_add_kernels(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  if(MSVC)
    kdvrh_add_kernels(avx2 /arch:AVX2 /fp:contract)
    kdvrh_add_kernels(avx512 /arch:AVX512 /fp:contract)
  else()
    kdvrh_add_kernels(avx2 -mavx2 -mfma -ffp-contract=fast)
    # GCC 12 takes the unset lanes of its own AVX-512 intrinsics for uninitialized variables.
    kdvrh_add_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mfma -ffp-contract=fast
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized -Wno-maybe-uninitialized>)
  endif()
  target_compile_definitions(kdvrh PRIVATE KDVRH_HAS_AVX)
endif()

# The C interface. It is a shared library that shows nothing else, so that its callers need neither
# Eigen nor a C++ linker, and their own Eigen cannot clash with ours.
add_library(kdvrh_c SHARED src/c/interface.cpp)
add_library(kdvrh::c ALIAS kdvrh_c)
kdvrh_configure(kdvrh_c)
set_target_properties(kdvrh_c PROPERTIES
  EXPORT_NAME c
  SOVERSION 1
  DEFINE_SYMBOL KDVRH_BUILDING_C
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON
  INTERFACE_COMPILE_FEATURES ""
)
if(NOT KDVRH_INSTALL)
  set_target_properties(kdvrh_c PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  target_link_options(kdvrh_c PRIVATE LINKER:--exclude-libs,ALL)
endif()
target_include_directories(kdvrh_c PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(kdvrh_c PRIVATE kdvrh)

# Compiled Fortran modules suit one compiler only, so the caller compiles this one.
add_library(kdvrh_fortran INTERFACE)
add_library(kdvrh::fortran ALIAS kdvrh_fortran)
set_target_properties(kdvrh_fortran PROPERTIES EXPORT_NAME fortran)
target_sources(kdvrh_fortran
  INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include/kdvrh/kdvrh.f90>)
target_link_libraries(kdvrh_fortran INTERFACE kdvrh_c)

# The loops under the Python planner. C++ users get their plans from a file, and do not need them.
if(KDVRH_PYTHON OR KDVRH_TESTS)
  add_library(kdvrh_planning STATIC
    src/exported/writer.cpp
    src/planning/bloch_scattered.cpp
    src/planning/continued.cpp
    src/planning/delta.cpp
    src/planning/gap_transform.cpp
    src/planning/lens.cpp
    src/planning/numerics.cpp
    src/planning/panels.cpp
    src/planning/pieces.cpp
    src/planning/planned_atlas.cpp
    src/planning/problem.cpp
    src/planning/refinement.cpp
    src/planning/reflection.cpp
    src/planning/remainder.cpp
    src/planning/sampling.cpp
    src/planning/scattered.cpp
    src/planning/slide.cpp
    src/planning/step_scattered.cpp
    src/planning/survey.cpp
    src/planning/tabulated.cpp
    src/planning/tiling.cpp
    src/scattering/steps.cpp
  )
  kdvrh_configure(kdvrh_planning)
  target_precompile_headers(kdvrh_planning PRIVATE ${kdvrh_common_headers})
  target_include_directories(kdvrh_planning PUBLIC src)
  target_link_libraries(kdvrh_planning PUBLIC kdvrh)
endif()
