savflow_add_test(linalg_test SOURCES linalg_test.cpp LABELS solver threads)
