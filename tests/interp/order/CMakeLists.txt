valley_test(order SOURCES order_test.cpp USES valley_order)
