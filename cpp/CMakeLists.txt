function(kdvrh_configure target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  target_compile_features(${target} PUBLIC cxx_std_17)
  if(MSVC)
    target_compile_options(${target} PRIVATE /utf-8)
  else()
    target_compile_options(${target} PRIVATE -Wall -Wextra -fno-math-errno)
  endif()
endfunction()

# One copy of the dense kernels, in namespaces of its own.
function(kdvrh_add_kernels isa)
  add_library(kdvrh_${isa} OBJECT src/linalg/dense.cpp)
  kdvrh_configure(kdvrh_${isa})
  target_link_libraries(kdvrh_${isa} PRIVATE Eigen3::Eigen)
  target_compile_definitions(
    kdvrh_${isa} PRIVATE KDVRH_ISA=${isa} KDVRH_ISA_NAME="${isa}" Eigen=kdvrh_eigen_${isa})
  target_compile_options(kdvrh_${isa} PRIVATE ${ARGN})
  target_sources(kdvrh PRIVATE $<TARGET_OBJECTS:kdvrh_${isa}>)
endfunction()

add_library(kdvrh STATIC
  src/cauchy/chebyshev.cpp
  src/cauchy/gap.cpp
  src/cauchy/segment.cpp
  src/exported/file.cpp
  src/exported/solution.cpp
  src/exported/tiles.cpp
  src/kdv/basis.cpp
  src/kdv/batch.cpp
  src/kdv/collocation.cpp
  src/kdv/equations.cpp
  src/kdv/error_estimate.cpp
  src/kdv/jumps.cpp
  src/kdv/linear_solver.cpp
  src/kdv/plan.cpp
  src/kdv/point_solver.cpp
  src/linalg/compressed.cpp
  src/linalg/dense_dispatch.cpp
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
)
add_library(kdvrh::kdvrh ALIAS kdvrh)
kdvrh_configure(kdvrh)
target_include_directories(kdvrh PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_include_directories(kdvrh PRIVATE src)
target_link_libraries(kdvrh PUBLIC Eigen3::Eigen PRIVATE Threads::Threads)

# The portable copy comes first, so the linker prefers its standard-library functions.
kdvrh_add_kernels(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  if(MSVC)
    kdvrh_add_kernels(avx2 /arch:AVX2 /fp:contract)
  else()
    kdvrh_add_kernels(avx2 -mavx2 -mfma -ffp-contract=fast)
  endif()
  target_compile_definitions(kdvrh PRIVATE KDVRH_HAS_AVX2)
endif()
