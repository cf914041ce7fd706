file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(barq_query STATIC ${sources})
barq_expose(barq_query query)
barq_precompile(barq_query)
barq_batch_by_folder(barq_query)
target_link_libraries(barq_query
  PUBLIC barq_engine
  PRIVATE PkgConfig::barq_pugixml PkgConfig::barq_libzstd Threads::Threads)
