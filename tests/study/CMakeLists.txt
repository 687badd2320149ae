savflow_add_test(study_test SOURCES study_test.cpp)
