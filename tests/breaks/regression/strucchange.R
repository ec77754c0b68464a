# Makes strucchange.csv. In this folder, with an empty folder DIR:
#   python cases.py DIR && Rscript strucchange.R DIR > strucchange.csv
suppressMessages(library(strucchange))
cat("# strucchange ", format(packageVersion("strucchange")), ", by strucchange.R\n", sep = "")

for (file in list.files(commandArgs(TRUE)[1], full.names = TRUE)) {
  table <- read.csv(file)
  trim <- table$trim[1]
  y <- table$y
  X <- as.matrix(table[, -c(1, ncol(table)), drop = FALSE])
  put <- function(figure, values) {
    name <- tools::file_path_sans_ext(basename(file))
    cat(name, ",", figure, ",", paste(sprintf("%.13g", values), collapse = " "), "\n", sep = "")
  }

  scan <- Fstats(y ~ 0 + X, from = trim)
  put("path", scan$Fstats)
  put("date", scan$breakpoint)
  put("sup_wald", sctest(scan, type = "supF")$statistic)
  put("mean_wald", sctest(scan, type = "aveF")$statistic)
  put("exp_wald", sctest(scan, type = "expF")$statistic)
  chow <- sctest(y ~ 0 + X, type = "Chow", point = length(y) %/% 2)
  put("chow", c(chow$statistic, chow$p.value))

  shortest <- if (trim < 1) floor(trim * length(y)) else trim
  most <- min(5, ceiling(length(y) / shortest) - 2)
  dated <- breakpoints(y ~ 0 + X, h = trim, breaks = most)
  put("recursive_ssr", summary(dated)$RSS["RSS", ])
  put("bic", summary(dated)$RSS["BIC", ])
  for (breaks in 1:most) {
    best <- breakpoints(dated, breaks = breaks)
    put(paste0("dates", breaks), best$breakpoints)
    put(paste0("ssr", breaks), sum(residuals(dated, breaks = breaks)^2))
    put(paste0("params", breaks), t(coef(dated, breaks = breaks)))
  }
}
