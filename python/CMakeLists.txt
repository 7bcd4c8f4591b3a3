function(kdvrh_add_cython package name)
  set(source ${CMAKE_CURRENT_SOURCE_DIR}/kdvrh/${package}/${name}.pyx)
  add_custom_command(
    OUTPUT ${name}.cpp
    COMMAND Python::Interpreter -m cython --cplus -3 ${source} -o ${name}.cpp
    DEPENDS ${source}
    VERBATIM)
  python_add_library(${name} MODULE WITH_SOABI ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  install(TARGETS ${name} DESTINATION kdvrh/${package})
endfunction()

kdvrh_add_cython(_numerics _brackets)
kdvrh_add_cython(_numerics _differences)
kdvrh_add_cython(planning _states)
kdvrh_add_cython(profiles _sums)
kdvrh_add_cython(scattering _series)
