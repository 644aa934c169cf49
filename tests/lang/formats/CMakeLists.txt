valley_test(formats SOURCES formats_test.cpp readers_test.cpp USES valley_formats)
