# Ten items of a batch are graded in turn: reject (0), grade B (1) or grade A (2).
# Three in a row below grade A cost the batch its A; five rejects in a row reject it.
# The system is Example 1 of Huang, Zuo and Fang 2003; the probabilities are illustrative.
#
#   mvrel run examples/batch-inspection.yaml
name: batch-inspection
system:
  type: consecutive
  sense: F          # k counts the items that fall short
  n: 10
  k: [5, 3]
components:
  pmf: [0.1, 0.2, 0.7]
compute: [classical-bounds]
