library(testthat)
library(grouppath)

test_check("grouppath")
