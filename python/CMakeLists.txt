set(jost_source ${CMAKE_CURRENT_SOURCE_DIR}/kdvrh/scattering/_jost.pyx)
add_custom_command(
  OUTPUT _jost.cpp
  COMMAND Python::Interpreter -m cython --cplus -3 ${jost_source} -o _jost.cpp
  DEPENDS ${jost_source}
  VERBATIM)
python_add_library(_jost MODULE WITH_SOABI ${CMAKE_CURRENT_BINARY_DIR}/_jost.cpp)
install(TARGETS _jost DESTINATION kdvrh/scattering)
