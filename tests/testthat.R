library(testthat)
library(maxsim)

test_check("maxsim")
