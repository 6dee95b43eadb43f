"""Large dense graphs in batch: on threads, on a Dask cluster, and by estimate."""

from importlib.util import find_spec

from harness import BASELINE, compare, figure, in_turns, ratio, row, table, use_every_core
from workloads import citations, ledger, pedigree, random_dag, save, scaled

from incremental_reach import count_reachable


def measure(settings):
    n = scaled(settings, 200_000)
    shapes = {
        f"citations of {n:,}": citations(n),
        f"ledger of {2 * n:,}, 2 of the {n // 40:,} before": ledger(2 * n, n // 40),
        f"pedigree of 200 by {n // 100:,}": pedigree(200, n // 100),
        f"pedigree of 25 by {n // 10:,}": pedigree(25, n // 10),
        f"random DAG of {n:,}": random_dag(n),
    }
    table("Cores", "graph", "all cores", "one thread", "speed against the baseline", "with one")
    for name, edges in shapes.items():
        graph = save(settings, name, edges)
        jobs = {"all": (settings.cap, _exact, graph), "one": (settings.cap, _exact, graph, 1)}
        jobs |= {BASELINE: jobs["all"]} if settings.baseline else {}
        every, one, *then = compare(settings, jobs).values()
        row(name, every, one, *(ratio(then[0], now) if then else "" for now in (every, one)))
    _largest(settings, 5 * n)


def _largest(settings, n):
    large, small = (save(settings, f"citations of {k:,}", citations(k)) for k in (n, n // 10))
    jobs = {
        "exact, on two threads": (_exact, large, 2),
        "estimate at 5%": (_estimate, large),
        "estimate at 5%, on a tenth of the papers": (_estimate, small),
    }
    jobs |= {"exact, on two Dask workers": (_on_dask, large)} if find_spec("distributed") else {}
    results = in_turns(settings, {name: (settings.cap, *job) for name, job in jobs.items()})
    exact, estimate, smaller, *on_dask = results.values()
    if any(result.answer != exact.answer for result in on_dask):
        raise SystemExit("the cluster and the threads disagree")
    table(large.name.capitalize(), "work", "time", "against the first", "the caller's peak MB")
    for name, result in results.items():
        row(name, result, ratio(result, exact), figure(result.megabytes))
    print(f"\nTen times the papers take the estimate {ratio(estimate, smaller)} as long.")


def _exact(workload, workers=None):
    use_every_core()
    edges, options = workload.array(), {"workers": workers} if workers else {}
    return lambda: count_reachable(edges, **options)


def _estimate(workload):
    from incremental_reach import estimate_reachable  # which a baseline may lack

    use_every_core()
    edges = workload.array()
    return lambda: estimate_reachable(edges)


def _on_dask(workload):
    from distributed import Client

    use_every_core()
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    return _exact(workload, Client(n_workers=2, **options))
