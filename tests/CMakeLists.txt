find_package(doctest REQUIRED)

# The model of the tests has operators of its own, and a switch on them may group the rest.
add_compile_options(-Wno-switch-enum)

add_library(barq_test_support STATIC)
barq_add_batch(barq_test_support test_support support/*.cpp)
barq_expose(barq_test_support tests)
target_include_directories(barq_test_support PUBLIC .)
target_link_libraries(barq_test_support PUBLIC barq_frontends)

# main.cpp defines a macro before it includes doctest. The rest make two batches, which can compile side by side.
add_executable(barq_tests unit/main.cpp)
barq_add_batch(barq_tests tests_a_to_p unit/[a-p]*_test.cpp)
barq_add_batch(barq_tests other_tests unit/*_test.cpp)
target_link_libraries(barq_tests PRIVATE barq_test_support doctest::doctest PkgConfig::barq_zlib)
target_compile_definitions(barq_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(barq_tests PRIVATE -O1)

function(barq_add_suite name suite)
  add_test(NAME ${name} COMMAND barq_tests --test-suite=${suite})
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 " SKIP_RETURN_CODE 77 ${ARGN})
endfunction()

foreach(suite exact approximate rules rows values templates editing paths shortcuts streaming index threads parts)
  barq_add_suite(${suite} ${suite})
endforeach()
# The tests of an instruction set that the processor lacks show as skipped.
foreach(level portable sse2 avx2 avx512)
  barq_add_suite(kernels/${level} kernels ENVIRONMENT BARQ_SIMD=${level})
endforeach()
foreach(level avx2 avx512)
  barq_add_suite(wide_kernels/${level} wide_kernels ENVIRONMENT BARQ_SIMD=${level})
endforeach()

add_library(failing_calls MODULE cli/failing_calls.cpp)
target_compile_options(failing_calls PRIVATE -fno-sanitize=all)
target_link_options(failing_calls PRIVATE -fno-sanitize=all)

add_subdirectory(../samples/embed/cpp ${PROJECT_BINARY_DIR}/samples)
add_subdirectory(bench)
add_subdirectory(fuzz)

function(barq_has_pytest result candidate)
  execute_process(COMMAND ${candidate} -c "import pytest" RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

# Each file is a test of its own, so that they run side by side.
function(barq_add_pytest folder python)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/test_*.py)
  foreach(file ${files})
    add_test(NAME ${file} COMMAND ${python} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/${file})
    set_tests_properties(${file} PROPERTIES ENVIRONMENT
      "BARQ_BUILD=${PROJECT_BINARY_DIR};BARQ_SANITIZE=${BARQ_SANITIZE};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  endforeach()
endfunction()

find_program(BARQ_PYTEST_PYTHON python3 HINTS /usr/bin VALIDATOR barq_has_pytest)
if(BARQ_PYTEST_PYTHON)
  barq_add_pytest(cli ${BARQ_PYTEST_PYTHON})
else()
  message(WARNING "No python3 has pytest, so the tests of the command line are left out")
endif()
if(BARQ_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  barq_add_pytest(python ${Python_EXECUTABLE})
endif()

# All that the tests run, without the benchmarks and the fuzzers.
add_custom_target(tested)
get_directory_property(samples DIRECTORY ../samples/embed/cpp BUILDSYSTEM_TARGETS)
add_dependencies(tested barq_tests barq_cli failing_calls ${samples})
