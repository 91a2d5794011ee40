"""What the methods and learners are called. `--help` reads this, so it imports none."""

MEASURES = {
    "MI": "mutual_information",
    "FC": "fisher_correlation",
    "R": "distance_correlation",
    "V": "distance_covariance",
    "C": "correlation",
}
CRITERIA = {"D": "difference", "Q": "quotient"}
PARTIAL = {"RP": MEASURES["R"], "CP": MEASURES["C"]}
BASE = "Base"
WHOLE_CURVE_REGRESSOR = "pls"  # what Base is for a response

# The paper tabulates and ranks the five methods of each criterion together.
FAMILIES = [[measure + letter for measure in MEASURES] for letter in CRITERIA]
CODES = [*FAMILIES[0], *FAMILIES[1], BASE]
SELECTORS = [*FAMILIES[0], *FAMILIES[1], *PARTIAL]
SUBSET = "BS"
MODEL_METHODS = [*SELECTORS, SUBSET]

PAPERS_CLASSIFIERS = ("nb", "knn", "lda", "svm")
CLASSIFIERS = (*PAPERS_CLASSIFIERS, "qda", "blend")
REGRESSORS = ("ridge", "kernel")

RULES = ("best", "one_se")
