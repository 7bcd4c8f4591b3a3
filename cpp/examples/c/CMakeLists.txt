cmake_minimum_required(VERSION 3.21)
project(kdvrh_c_example LANGUAGES C)

if(NOT TARGET kdvrh::c)
  find_package(kdvrh 0.1 REQUIRED COMPONENTS c)
endif()

add_executable(two_solitons_c two_solitons.c)
target_link_libraries(two_solitons_c PRIVATE kdvrh::c $<$<BOOL:${UNIX}>:m>)

set(KDVRH_EXPORTED ${CMAKE_CURRENT_SOURCE_DIR}/../../tests/data/version1
    CACHE PATH "The folder that export.py wrote")
enable_testing()
add_test(NAME two_solitons_c COMMAND two_solitons_c ${KDVRH_EXPORTED}/two-solitons.plans)
