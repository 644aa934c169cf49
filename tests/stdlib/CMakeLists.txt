valley_script_test(laws_test.py)
