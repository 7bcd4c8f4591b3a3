find_package(doctest REQUIRED)
add_executable(kdvrh_tests
  main.cpp
  test_cauchy.cpp
  test_dense.cpp
  test_rhp.cpp
)
kdvrh_configure(kdvrh_tests)
target_include_directories(kdvrh_tests PRIVATE ../src)
target_link_libraries(kdvrh_tests PRIVATE kdvrh doctest::doctest)
add_test(NAME core COMMAND kdvrh_tests)
add_test(NAME core_portable COMMAND kdvrh_tests)
set_tests_properties(core_portable PROPERTIES ENVIRONMENT KDVRH_KERNELS=portable)
