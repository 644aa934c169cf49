valley_test(order SOURCES ac_order_test.cpp order_test.cpp USES valley_order)
