find_package(doctest REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(barq_test_support STATIC ${sources})
target_include_directories(barq_test_support PUBLIC .)
target_link_libraries(barq_test_support PUBLIC barq_frontends)

file(GLOB sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(barq_tests ${sources})
target_link_libraries(barq_tests PRIVATE barq_test_support doctest::doctest)
target_compile_definitions(barq_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(barq_tests PRIVATE -O1)

add_subdirectory(fuzz)
