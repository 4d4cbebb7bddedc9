# The system's Python comes first, since it is the one that has the distribution's NumPy.
find_program(IMREP_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

add_test(NAME python_package COMMAND ${IMREP_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
         ${CMAKE_CURRENT_SOURCE_DIR})
set(paths ${imrep_SOURCE_DIR}/tools/python:${imrep_SOURCE_DIR}/tools/bindings)
set_tests_properties(python_package PROPERTIES LABELS python
                     ENVIRONMENT "IMREP_LIBRARY=$<TARGET_FILE:imrep>;PYTHONPATH=${paths};IMREP_SHARED_DIR=${IMREP_SHARED_DIR}")
