cmake_minimum_required(VERSION 3.21)
project(kdvrh VERSION 0.1.0 LANGUAGES CXX)

include(CMakeDependentOption)
if(PROJECT_IS_TOP_LEVEL AND SKBUILD)
  set(kdvrh_wheel ON)
endif()
option(KDVRH_PYTHON "Build the Python extension modules" ${kdvrh_wheel})
cmake_dependent_option(KDVRH_INSTALL "Install the C++ library and its CMake package"
                       ${PROJECT_IS_TOP_LEVEL} "NOT KDVRH_PYTHON" OFF)
option(KDVRH_TESTS "Build the C++ unit tests (needs doctest)" OFF)
option(KDVRH_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(KDVRH_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# In a pip build Eigen comes from the cmeel-eigen wheel, which keeps its own prefix.
list(TRANSFORM CMAKE_PREFIX_PATH APPEND /cmeel.prefix OUTPUT_VARIABLE eigen_hints)
find_package(Eigen3 REQUIRED NO_MODULE HINTS ${eigen_hints})
find_package(Threads REQUIRED)

add_subdirectory(cpp)

if(KDVRH_INSTALL)
  include(cpp/cmake/install.cmake)
endif()

if(KDVRH_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  add_subdirectory(cpp/bindings)
  add_subdirectory(python)
endif()

if(KDVRH_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
