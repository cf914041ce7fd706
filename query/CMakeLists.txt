add_library(barq_query STATIC)
barq_add_batch(barq_query results results/*.cpp rewrite/*.cpp)
barq_add_batch(barq_query run run/*.cpp store/*.cpp)
barq_add_batch(barq_query plan plan/*.cpp paths/*.cpp streaming/*.cpp)
barq_add_batch(barq_query syntax syntax/*.cpp hints/*.cpp OPTIONS ${barq_cold})
barq_expose(barq_query query)
target_link_libraries(barq_query
  PUBLIC barq_engine
  PRIVATE PkgConfig::barq_pugixml PkgConfig::barq_libzstd Threads::Threads)
