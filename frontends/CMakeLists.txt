file(GLOB sources CONFIGURE_DEPENDS input/*.cpp json/*.cpp xml/*.cpp search/*.cpp index/*.cpp api/*.cpp)
add_library(barq_frontends STATIC ${sources})
foreach(folder input json xml search index api)
  barq_expose(barq_frontends frontends/${folder})
endforeach()
target_include_directories(barq_frontends PUBLIC include)
target_compile_definitions(barq_frontends PRIVATE BARQ_VERSION="${PROJECT_VERSION}")
target_link_libraries(barq_frontends
  PUBLIC barq_query
  PRIVATE PkgConfig::barq_simdjson PkgConfig::barq_expat PkgConfig::barq_zlib PkgConfig::barq_libzstd Threads::Threads)

# The library's code with only its public headers in sight: all that the program and the Python module may use.
add_library(barq_api INTERFACE)
target_include_directories(barq_api INTERFACE include)
target_link_libraries(barq_api INTERFACE $<LINK_ONLY:barq_frontends>)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp output/*.cpp)
add_executable(barq_cli ${sources})
barq_expose(barq_cli frontends/cli)
barq_expose(barq_cli frontends/output)
target_link_libraries(barq_cli PRIVATE barq_api)
set_target_properties(barq_cli PROPERTIES OUTPUT_NAME barq RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
