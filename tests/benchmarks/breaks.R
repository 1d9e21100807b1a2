# The first column holds decimal years, and each further one is a band of a pixel. strucchange fits one band at a time.
library(strucchange)

curves <- read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE)
for (column in curves[-1]) {
  clear <- data.frame(year = curves[[1]], value = column)[column != -9999, ]
  angle <- 2 * pi * clear$year
  print(breakpoints(value ~ year + sin(angle) + cos(angle) + sin(2 * angle) + cos(2 * angle), data = clear)$breakpoints)
}
