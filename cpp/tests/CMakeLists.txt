find_package(doctest REQUIRED)
add_executable(kdvrh_tests
  main.cpp
  test_c_interface.cpp
  test_cauchy.cpp
  test_dense.cpp
  test_engine.cpp
  test_point_solver.cpp
  test_exported.cpp
  test_rhp.cpp
)
kdvrh_configure(kdvrh_tests)
target_include_directories(kdvrh_tests PRIVATE ../src)
target_link_libraries(kdvrh_tests PRIVATE kdvrh doctest::doctest)
target_compile_definitions(kdvrh_tests PRIVATE KDVRH_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(kdvrh_tests PRIVATE kdvrh::c)
add_test(NAME core COMMAND kdvrh_tests)
foreach(kernels portable avx2)
  add_test(NAME core_${kernels} COMMAND kdvrh_tests)
  set_tests_properties(core_${kernels} PROPERTIES ENVIRONMENT KDVRH_KERNELS=${kernels})
endforeach()

if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz_exported fuzz_exported.cpp)
  target_include_directories(fuzz_exported PRIVATE ../src)
  target_link_libraries(fuzz_exported PRIVATE kdvrh -fsanitize=fuzzer)
endif()
