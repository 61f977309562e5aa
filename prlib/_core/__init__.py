"""The machinery that makes the steps fast and safe: checks, indices, FFTs, linear algebra."""
