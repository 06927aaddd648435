from support import rules
from voorschrift.reports.data import results_data

TEXT = """
input m
input sampled: boolean
random X ~ normal(m, 1)
let quick = reliability(X < 0, method = form)
let slow = reliability(X < 0, method = monte_carlo, samples = 5000).beta
  assumes "sampled"
let unused = mean(X)
let median = quantile(X, 0.5, method = form)
  result
check named: (if sampled then slow else quick.beta) >= 2
check inline: reliability(X < -1, method = form).beta >= 3 when sampled
"""


def test_any_number_of_workers_gives_the_same_results():
    designs = [{"m": m, "sampled": m != 3} for m in (1, 2, 3, None, 2.5)]
    alone, shared = (results_data(rules(TEXT).check(designs, jobs=jobs, seed=4)) for jobs in (1, 2))
    assert shared == alone
    assert {result["verdict"] for result in shared["results"]} == {"pass", "fail", "out_of_scope", "error"}
    assert "sampling error" in str(shared["results"][1]["messages"])


def test_a_design_near_its_limit_takes_as_many_samples_in_a_worker():
    text = """
    input loaded: boolean
    random X ~ normal(0, 1)
    random Y ~ normal(0, 1)
    check safe: reliability(X * X + Y * Y > 12).beta >= -Phi_inv(exp(-6)) when loaded
    """
    # So many that a worker gets both kinds of design at once.
    designs = [{"loaded": n == 0} for n in range(32)]
    alone, shared = (results_data(rules(text).check(designs, jobs=jobs)) for jobs in (1, 2))
    assert shared == alone
    assert "sampling error" in str(shared["results"][0]["messages"])
