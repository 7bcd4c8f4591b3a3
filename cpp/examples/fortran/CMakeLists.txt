cmake_minimum_required(VERSION 3.21)
project(kdvrh_fortran_example LANGUAGES Fortran)

if(NOT TARGET kdvrh::fortran)
  find_package(kdvrh 0.1 REQUIRED COMPONENTS c)
endif()

add_executable(two_solitons_fortran two_solitons.f90)
target_link_libraries(two_solitons_fortran PRIVATE kdvrh::fortran)

set(KDVRH_EXPORTED ${CMAKE_CURRENT_SOURCE_DIR}/../../tests/data/version1
    CACHE PATH "The folder that export.py wrote")
enable_testing()
add_test(NAME two_solitons_fortran COMMAND two_solitons_fortran ${KDVRH_EXPORTED}/two-solitons.plans)
