include("${CMAKE_CURRENT_LIST_DIR}/kdvrh-c-targets.cmake")

# The component `c` alone needs neither Eigen nor a C++ compiler.
if(NOT "${kdvrh_FIND_COMPONENTS}" STREQUAL "c")
  include(CMakeFindDependencyMacro)
  find_dependency(Eigen3 NO_MODULE)
  find_dependency(Threads)
  include("${CMAKE_CURRENT_LIST_DIR}/kdvrh-targets.cmake")
endif()
