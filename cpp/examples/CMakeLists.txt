# A project of its own, which uses kdvrh as any other program would.
cmake_minimum_required(VERSION 3.21)
project(kdvrh_examples LANGUAGES CXX)

set(KDVRH_CHECKOUT "" CACHE PATH "Build kdvrh from this source tree instead of finding it")
if(KDVRH_CHECKOUT)
  add_subdirectory(${KDVRH_CHECKOUT} kdvrh)
else()
  find_package(kdvrh 0.1 REQUIRED)
endif()

enable_testing()
foreach(example cauchy_transform painleve)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE kdvrh::kdvrh)
  add_test(NAME ${example} COMMAND ${example})
endforeach()

set(KDVRH_EXPORTED ${CMAKE_CURRENT_SOURCE_DIR}/../tests/data/version1
    CACHE PATH "The folder that export.py wrote")
find_package(Threads REQUIRED)
add_executable(simulation simulation.cpp)
target_link_libraries(simulation PRIVATE kdvrh::kdvrh Threads::Threads)
add_test(NAME simulation COMMAND simulation ${KDVRH_EXPORTED})

option(KDVRH_ALL_LANGUAGES "Build the C and Fortran examples too" OFF)
if(KDVRH_ALL_LANGUAGES)
  add_subdirectory(c)
  add_subdirectory(fortran)
endif()
