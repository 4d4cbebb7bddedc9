# The system's Python comes first, since it is the one that has the distribution's NumPy.
find_program(IMREP_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

set(paths ${imrep_SOURCE_DIR}/tools/python:${imrep_SOURCE_DIR}/tools/bindings)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM stem)
  string(REGEX REPLACE "^test_" python_ name ${stem})
  add_test(NAME ${name} COMMAND ${IMREP_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
  # Some of these are the longest tests, so they start first.
  set_tests_properties(${name} PROPERTIES LABELS python COST 1 ENVIRONMENT
    "IMREP_LIBRARY=$<TARGET_FILE:imrep>;PYTHONPATH=${paths};IMREP_SHARED_DIR=${IMREP_SHARED_DIR}")
endforeach()
