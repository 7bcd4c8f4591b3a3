# Installs the libraries, their headers, and the package that find_package(kdvrh) reads.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/kdvrh)
install(TARGETS kdvrh EXPORT kdvrh INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cpp/include/kdvrh TYPE INCLUDE)
install(EXPORT kdvrh NAMESPACE kdvrh:: FILE kdvrh-targets.cmake DESTINATION ${package_dir})

target_sources(kdvrh_fortran
  INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/kdvrh/kdvrh.f90>)
install(TARGETS kdvrh_c kdvrh_fortran EXPORT kdvrh_c
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT kdvrh_c NAMESPACE kdvrh:: FILE kdvrh-c-targets.cmake DESTINATION ${package_dir})

write_basic_package_version_file(kdvrh-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/kdvrh-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/kdvrh-config-version.cmake
        DESTINATION ${package_dir})
