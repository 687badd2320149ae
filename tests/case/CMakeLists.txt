savflow_add_test(formula_test SOURCES formula_test.cpp)
savflow_add_test(case_file_test SOURCES case_file_test.cpp)
savflow_add_test(units_test SOURCES units_test.cpp)
savflow_add_test(spellings_test SOURCES spellings_test.cpp)
