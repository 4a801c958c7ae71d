"""What is asked of the model beyond one run. Each study is one folder of the same shape."""
