file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/simd/[^/]*$")
add_library(barq_engine STATIC ${sources} simd/kernels.cpp simd/portable.cpp)
barq_expose(barq_engine engine)
barq_precompile(barq_engine)
barq_batch_by_folder(barq_engine)
# The installed headers have the options and the errors that all layers share.
target_include_directories(barq_engine PUBLIC ${PROJECT_SOURCE_DIR}/frontends/cpp/include)
target_include_directories(barq_engine SYSTEM
  PRIVATE ${barq_libxxhash_INCLUDE_DIRS} ${barq_libisal_INCLUDE_DIRS} ${BZIP2_INCLUDE_DIRS} ${LIBLZMA_INCLUDE_DIRS})
target_link_libraries(barq_engine
  PUBLIC PkgConfig::barq_re2
  PRIVATE PkgConfig::barq_simdjson PkgConfig::barq_expat PkgConfig::barq_zlib PkgConfig::barq_libzstd ${CMAKE_DL_LIBS})

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(barq_engine PRIVATE simd/sse2.cpp simd/avx2.cpp simd/avx512.cpp)
  set_source_files_properties(simd/avx2.cpp simd/avx512.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  # Each has its own Block. The other two stand alone anyway, for their options.
  set_source_files_properties(simd/sse2.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  set_source_files_properties(simd/avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mbmi;-mbmi2;-mpopcnt")
  set_source_files_properties(simd/avx512.cpp PROPERTIES
    COMPILE_OPTIONS "-mavx512bw;-mavx512vbmi2;-mbmi;-mbmi2;-mpopcnt")
endif()
