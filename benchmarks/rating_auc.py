"""The figures in docs/rating-models.md: python benchmarks/rating_auc.py FOLDER [SECTION...]

FOLDER holds otc_network.csv, otc_gt.csv, alpha_network.csv, alpha_gt.csv, wikipedia_edges.csv and
bonanza.txt. The sections are held_out, verdicts, attack, labels, calibration and twins. All of them
run by default.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from repsys import compare, generate, infer
from repsys.ratings.auc import roc_auc

COLUMNS = ["rater", "ratee", "rating", "time"]
ROOTS = {"otc": [1], "alpha": [3, 16, 36]}  # the users from whose ratings the labels follow
SIMPLE = ["chance", "mean_rating", "net_votes", "smoothed_share"]
MODELS = {name: {"model": name} for name in ("paper", "directed", "roles")}
FAKES, CAMOUFLAGE, TARGETS, RESAMPLES = 500, 20, 20, 2000


def load(folder: Path, name: str) -> pd.DataFrame:
    """One network's ratings. Bonanza has no times, and numbers its buyers and sellers apart."""
    if name == "bonanza":
        ratings = pd.read_csv(folder / "bonanza.txt", sep=r"\s+", names=COLUMNS[:3], skiprows=1)
        return ratings.assign(rater=ratings.rater + ratings.ratee.max() + 1)
    if name == "elections":
        return pd.read_csv(folder / "wikipedia_edges.csv", names=COLUMNS, header=0)
    return pd.read_csv(folder / f"{name}_network.csv", names=COLUMNS)


def load_labels(folder: Path, name: str) -> pd.Series:
    """Whether each labelled user is good."""
    labels = pd.read_csv(folder / f"{name}_gt.csv", names=["entity", "label"]).drop_duplicates()
    return labels.set_index("entity").label > 0


def most_praised(ratings: pd.DataFrame) -> list[int]:
    """The five users with the most positive ratings, whom the benchmarks trust."""
    return ratings[ratings.rating > 0].groupby("ratee").size().nlargest(5).index.tolist()


def scores(ratings: pd.DataFrame, models: dict[str, dict]) -> pd.DataFrame:
    """A row per user and a column per score, shifted so that a positive score means reliable."""
    results = {name: infer(ratings, **options) for name, options in models.items()}
    table, line = results["paper"].table, results["paper"].summary["verdicts"]["line"]
    simple = table[SIMPLE].fillna(0) - [line, 0, 0, np.mean(ratings.rating > 0)]
    every = simple.assign(**{name: result.table.log_odds for name, result in results.items()})
    return every.set_index(table.entity.astype(int))


def show(title: str, columns: dict[str, pd.Series], digits: int = 3) -> None:
    print(f"\n{title}\n{pd.DataFrame(columns).round(digits).to_string()}", flush=True)


def held_out(folder: Path) -> None:
    """How well each score predicts later ratings, and randomly chosen ones."""

    def run(ratings: pd.DataFrame, **options: object) -> pd.DataFrame:
        if "time" in ratings:  # Nobody rates Bonanza's buyers, so trust does not apply there.
            options["trusted"] = most_praised(ratings[ratings.time <= ratings.time.quantile(0.6)])
        result = compare(ratings, **options)
        table = result.table.set_index(["task", "method"]).astype(float)
        table.loc[("score", "constant"), "log_loss"] = result.summary["constant_log_loss"]
        return table

    runs = {}
    for name in ("otc", "alpha"):
        ratings = load(folder, name)
        runs[f"{name} forecast"] = [run(ratings, time="time", holdout=k / 10) for k in (1, 2, 3, 4)]
    for name in ("otc", "elections", "bonanza"):
        runs[f"{name} random"] = [run(load(folder, name))]
    by_method = {test: pd.concat(r).groupby(["task", "method"]) for test, r in runs.items()}
    show("Mean AUC on held-out ratings", {t: g.auc.mean() for t, g in by_method.items()})
    show("Mean log-loss", {t: g.log_loss.mean() for t, g in by_method.items()})
    show(
        "Half its 95% interval", {t: g.auc_high.mean() - g.auc.mean() for t, g in by_method.items()}
    )
    show(
        "Splits behind the best beyond noise",
        {t: g.beyond_noise.sum() for t, g in by_method.items()},
    )


def verdicts(folder: Path) -> None:
    """The verdicts on each network, beside the labels and the models' `reputation`."""
    columns = {}
    for name in ("otc", "alpha", "elections", "bonanza"):
        ratings = load(folder, name)
        results = {model: infer(ratings, **options) for model, options in MODELS.items()}
        found, table = results["paper"].summary["verdicts"], results["paper"].table
        bad = table.query("verdict == 'bad'")
        column = {key: found[key] for key in ("good", "bad", "undecided", "line")}
        column |= dict(zip("ab", found["prior"], strict=True))
        column["highest positive share of a bad one"] = max(
            bad.positive_received / (bad.positive_received + bad.negative_received)
        )
        if name in ROOTS:
            is_good = load_labels(folder, name)
            verdict = table.set_index("entity").verdict[is_good.index.astype(str)].to_numpy()
            for label, chosen in ("labelled good", is_good), ("fraudsters", ~is_good):
                for kind in ("good", "bad", "undecided"):
                    column[f"{label} judged {kind}"] = np.sum(verdict[chosen] == kind)
        column["no negative rating"] = np.sum(table.negative_received == 0)
        for model, result in results.items():
            reputation = result.table.reputation
            column[f"{model}: bad, but +1"] = np.sum(reputation[bad.index] > 0)
            column[f"{model}: no negative rating, but -1"] = np.sum(
                reputation[table.negative_received == 0] < 0
            )
        columns[name] = pd.Series(column)
    show("Verdicts", {name: c.reindex(columns["otc"].index) for name, c in columns.items()})

    ratings, truth = generate(n=1000, p=0.8, q=0.6, degree=20)
    table = infer(ratings).table
    liars = table[truth.label < 0]
    print(
        f"\nPlanted (p = 0.8, q = 0.6, degree 20): of {len(liars)} unreliable entities, "
        f"{np.sum(liars.verdict == 'good')} are judged good, and BP finds "
        f"{np.sum(liars.reputation < 0)}"
    )


def with_fakes(
    ratings: pd.DataFrame, targets: np.ndarray, rating: int, befriended: int
) -> pd.DataFrame:
    """Add a ring of fakes. Each rates 20 others +10, copies real ratings, and rates the targets.

    The first `befriended` of them also earn a +1, each from the rater of a random real rating.
    """
    rng = np.random.default_rng(0)
    fakes = ratings[["rater", "ratee"]].max(axis=None) + 1 + np.arange(FAKES)
    ring = [
        (a, b, 10)
        for k in range(-10, 11)
        if k
        for a, b in zip(fakes, np.roll(fakes, k), strict=True)
    ]
    aimed = [(fake, target, rating) for fake in fakes for target in targets]
    earned = [(rng.choice(ratings.rater), fake, 1) for fake in fakes[:befriended]]
    copied = ratings.sample(FAKES * CAMOUFLAGE, random_state=0)
    added = pd.DataFrame(ring + aimed + earned, columns=COLUMNS[:3])
    return pd.concat([ratings, added, copied.assign(rater=np.repeat(fakes, CAMOUFLAGE))])


def attack(folder: Path) -> None:
    """How far a ring of fakes moves its targets under each score."""
    ratings, is_good = load(folder, "otc"), load_labels(folder, "otc")
    trusted, rated = most_praised(ratings), ratings.ratee.unique()
    models = MODELS | {"roles_trusted": {"model": "roles", "trusted": trusted}}

    def percentiles(ratings: pd.DataFrame) -> pd.DataFrame:
        return 100 * scores(ratings, models).loc[rated].rank(pct=True)

    before, columns = percentiles(ratings), {}
    is_good = is_good[is_good.index.isin(rated) & ~is_good.index.isin(trusted)]
    for kind, chosen, rating in ("fraudsters", ~is_good, 10), ("good", is_good, -10):
        targets = np.random.default_rng(0).choice(is_good.index[chosen], TARGETS, replace=False)
        columns[kind] = before.loc[targets].mean()
        for label, befriended in ("attacked", 0), ("befriended", FAKES // 10):
            after = percentiles(with_fakes(ratings, targets, rating, befriended))
            columns[f"{kind}, {label}"] = after.loc[targets].mean()
    show(f"The targets' mean percentile on OTC, trusting {trusted}", columns, digits=0)


def labels(folder: Path) -> None:
    """Each score against the labels, with and without the ratings from which those follow."""
    aucs, errors, leads = {}, {}, {}
    for name, roots in ROOTS.items():
        ratings, is_good = load(folder, name), load_labels(folder, name)
        endorsed = ratings.ratee[ratings.rater.isin(roots) & (ratings.rating >= 5)]
        fair = ratings[~ratings.rater.isin([*roots, *endorsed])]
        good = is_good.to_numpy()
        draws = np.random.default_rng(0).integers(len(good), size=(RESAMPLES, len(good)))
        for test, rows in {name: ratings, f"{name}, fair": fair}.items():
            print(f"{test}: {len(rows):,} ratings, {len(good)} labels")
            # A user with no rating left counts as a tie.
            found = scores(rows, MODELS).reindex(is_good.index, fill_value=0)
            aucs[test] = found.apply(roc_auc, is_good=good)
            errors[test] = (1 - np.sign(found).mul(2 * good - 1, axis=0).mean()) / 2
            resampled = pd.DataFrame(
                [[roc_auc(s, good[d]) for s in found.to_numpy()[d].T] for d in draws],
                columns=found.columns,
            )
            lead = resampled.sub(resampled.mean_rating, axis=0)
            leads[f"{test} from"], leads[f"{test} to"] = lead.quantile(0.025), lead.quantile(0.975)
    show("AUC against the labels", aucs)
    show("Lead over the mean rating (paired bootstrap, 95%)", leads)
    show("Share of wrong signs", errors, digits=2)


def calibration(folder: Path) -> None:
    """Whether each model's `probability` matches the share of good users among the labelled."""
    ratings, is_good = load(folder, "otc"), load_labels(folder, "otc")
    columns = {}
    for name, options in MODELS.items():
        result = infer(ratings, **options)
        chance = result.table.set_index("entity").probability[is_good.index.astype(str)].to_numpy()
        columns[name] = {
            "called over 99% reliable": np.sum(chance > 0.99),
            "  of which fraudsters": np.sum(~is_good[chance > 0.99]),
            "called 50 to 80% reliable": np.sum(middling := (chance > 0.5) & (chance < 0.8)),
            "  of which good": np.sum(is_good[middling]),
        }
        if name == "directed":
            table, q = np.round(result.summary["table"], 3).tolist(), result.summary["q"]
            print(f"\ndirected on OTC: q = {q:.3f}, table {table}")
    show("OTC's labelled users by `probability`", columns)


def twins(folder: Path) -> None:
    """Match users across the two networks by the day and value of the ratings they received."""
    alpha, otc = (
        load(folder, name)
        .eval("day = (time - 4 * 3600) // 86400")[["ratee", "day", "rating"]]
        .drop_duplicates()
        for name in ("alpha", "otc")  # Alpha's times are midnights in New York
    )
    sizes, otc_sizes = alpha.ratee.value_counts(), otc.ratee.value_counts()
    shared = alpha.merge(otc, on=["day", "rating"]).value_counts(["ratee_x", "ratee_y"])
    ours, theirs = (shared.index.get_level_values(level) for level in (0, 1))
    longer = np.maximum(sizes[ours].to_numpy(), otc_sizes[theirs].to_numpy())
    has_twin = sizes.index[sizes >= 10].isin(ours[shared >= longer / 2])
    print(
        f"\nOf Alpha's {len(has_twin)} users with ten or more ratings, {has_twin.mean():.0%} have "
        "a twin in OTC: half of each one's ratings match the other's by day and value"
    )


if __name__ == "__main__":
    runs = held_out, verdicts, attack, labels, calibration, twins
    sections = {run.__name__: run for run in runs}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= sections.keys():
        sys.exit(__doc__)
    for section in sys.argv[2:] or sections:
        sections[section](Path(sys.argv[1]))
