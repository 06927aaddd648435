from support import rules
from voorschrift.cli.progress import Pace
from voorschrift.engine import workers
from voorschrift.engine.random import analyses
from voorschrift.probability import analyse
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


UNDER_WHEN = """
input m
input loaded: boolean
random X ~ normal(m, 1)
check joined: reliability(X < 0, method = form).beta >= 2 and m <= 4 when loaded
check plain: reliability(X < -1, method = form).beta >= 3 when loaded
"""
SOME_LOADED = [{"m": 1 + n / 4, "loaded": n % 3 == 0} for n in range(20)]


def test_short_work_starts_no_worker_and_analyses_each_design_once(monkeypatch):
    alone, analysed = results_data(rules(UNDER_WHEN).check(SOME_LOADED)), []

    def counted(problem, *more, **options):
        analysed.append(problem.count)
        return analyse(problem, *more, **options)

    monkeypatch.setattr(analyses, "analyse", counted)
    monkeypatch.setattr(workers, "PATIENCE", 600)
    monkeypatch.setattr(workers.os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    monkeypatch.setattr(workers, "ProcessPoolExecutor", None)
    seen = []
    shared = rules(UNDER_WHEN).check(SOME_LOADED, jobs=0, progress=lambda *state: seen.append(state))
    assert results_data(shared) == alone
    assert (seen[0], seen[-1]) == (("designs", 0, 20), ("designs", 20, 20))
    loaded = sum(design["loaded"] for design in SOME_LOADED)
    assert sum(analysed) <= 3 * loaded  # the joined check is also weighed


def test_only_the_analysis_in_doubt_gets_more_samples():
    text = """
    random X ~ normal(0, 1)
    random Y ~ normal(0, 1)
    let near = reliability(X * X + Y * Y > 12)
    let far = reliability(X * X + Y * Y > 13)
    check close: near.beta >= -Phi_inv(exp(-6))
    check clear: far.beta >= 1
    """
    checked, plain = rules(text).check({})[0].values, rules(text).eval(["near", "far"], {})[0].values
    assert checked["far"].value["error"] == plain["far"].value["error"]
    assert checked["near"].value["error"] < plain["near"].value["error"] / 2
    failing = rules(text + "check hopeless: far.beta >= 9").check({})[0]
    assert failing.values["near"].value["error"] == plain["near"].value["error"]
    assert "sampling error" in str(failing.messages)


def test_the_time_left_follows_the_pace_of_the_present_work():
    pace = Pace()
    pace.hear("designs", 0, 100, now=10)
    assert pace.left(11) == ""
    pace.hear("designs", 25, 100, now=20)
    assert pace.left(22) == "about 28 s left"
    pace.hear("of_wall", 0, 100, now=30)
    pace.hear("of_wall", 10, 100, now=50)
    assert pace.left(50) == "about 3 min left"
