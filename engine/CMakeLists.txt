add_library(barq_engine STATIC)
barq_add_batch(barq_engine match match/*.cpp distance/*.cpp papers/*.cpp)
barq_add_batch(barq_engine json_loops formats/json/json_values.cpp formats/json/json_writer.cpp value/json_output.cpp
  OPTIONS ${barq_hot})
barq_add_batch(barq_engine xml_loops formats/xml/xml_tags.cpp formats/xml/xml_text.cpp OPTIONS ${barq_hot})
barq_add_batch(barq_engine formats formats/*.cpp formats/json/*.cpp formats/xml/*.cpp)
barq_add_batch(barq_engine files io/*.cpp sources/*.cpp)
barq_add_batch(barq_engine values value/*.cpp tree/*.cpp index/*.cpp base/*.cpp)
barq_add_batch(barq_engine text text/*.cpp simd/kernels.cpp simd/portable.cpp OPTIONS ${barq_hot})
barq_expose(barq_engine engine)
target_include_directories(barq_engine PUBLIC ${barq_installed_headers})
target_include_directories(barq_engine SYSTEM
  PRIVATE ${barq_libxxhash_INCLUDE_DIRS} ${barq_libisal_INCLUDE_DIRS} ${BZIP2_INCLUDE_DIRS} ${LIBLZMA_INCLUDE_DIRS})
target_link_libraries(barq_engine
  PUBLIC PkgConfig::barq_re2
  PRIVATE PkgConfig::barq_simdjson PkgConfig::barq_expat PkgConfig::barq_zlib PkgConfig::barq_libzstd ${CMAKE_DL_LIBS})

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Each instruction set has its own options and its own Block, and so cannot be in a batch.
  target_sources(barq_engine PRIVATE simd/sse2.cpp simd/avx2.cpp simd/avx512.cpp)
  set_source_files_properties(simd/avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mbmi;-mbmi2;-mpopcnt")
  set_source_files_properties(simd/avx512.cpp PROPERTIES
    COMPILE_OPTIONS "-mavx512bw;-mavx512vbmi2;-mbmi;-mbmi2;-mpopcnt")
endif()
