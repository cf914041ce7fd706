file(GLOB sources CONFIGURE_DEPENDS *.cpp exact/*.cpp edit/*.cpp index/*.cpp)
add_library(barq_engine STATIC ${sources} simd/kernels.cpp simd/portable.cpp)
barq_expose(barq_engine engine)
barq_precompile(barq_engine)
target_include_directories(barq_engine SYSTEM PRIVATE ${barq_libxxhash_INCLUDE_DIRS})
target_link_libraries(barq_engine PUBLIC barq_text PkgConfig::barq_re2)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(barq_engine PRIVATE simd/sse2.cpp simd/avx2.cpp simd/avx512.cpp)
  set_source_files_properties(simd/avx2.cpp simd/avx512.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  # Each has its own Block. The other two stand alone anyway, for their options.
  set_source_files_properties(simd/sse2.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  set_source_files_properties(simd/avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mbmi;-mbmi2;-mpopcnt")
  set_source_files_properties(simd/avx512.cpp PROPERTIES
    COMPILE_OPTIONS "-mavx512bw;-mavx512vbmi2;-mbmi;-mbmi2;-mpopcnt")
endif()
