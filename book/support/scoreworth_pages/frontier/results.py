"""What the chapter frontier keeps in results.json."""

from typing import Any

from scoreworth.core.cutoff import Policy
from scoreworth.cutoffs.floors import FrontierStudy
from scoreworth.cutoffs.frontier import VolumeFloor


def figures(study: FrontierStudy) -> dict[str, Any]:
    """The figures that have one name on uniform terms and on the advised basis."""

    def with_loss(policy: Policy | None) -> dict[str, Any] | None:
        return (
            None if policy is None else _brief(policy) | {"loss_per_applicant": study.loss(policy)}
        )

    floors = [
        {"min_volume": one.min_volume, **_priced(one), "cost": one.cost}
        | {"relative_roe_at_volume": one.relative_roe_at_volume}
        for one in study.floors
    ]
    safest, both = with_loss(study.least_loss), study.both
    found = {
        "current": study.current,
        "floors": floors,
        "moves": {"from": study.today, "to": study.moves} if study.today else None,
        "min_profit": study.min_profit,
        "profit_floor": safest and safest | {"shadow_price_loss": study.loss_price},
    }
    if study.portfolio.options.min_volume is None:
        unset = ("volume_floor", "volume_floor_cost", "volume_floor_cost_interval", "both_floors")
        return found | dict.fromkeys(unset)
    return found | {
        "volume_floor": _priced(study.floor),
        "volume_floor_cost": study.floor.cost,
        "volume_floor_cost_interval": study.intervals["cost"],
        "both_floors": {
            "feasible": both.policy is not None,
            "binding": both.binding,
            "policy": with_loss(both.policy),
            "most_profit": both.most_profit.profit_per_applicant,
            "most_volume": both.most_volume and both.most_volume.approval_rate,
        },
    }


def uniform_figures(study: FrontierStudy) -> dict[str, Any]:
    options, ends = study.portfolio.options, None
    if options.min_volume is not None:
        ends = {name: list(pair) for name, pair in study.intervals.items() if name != "cost"}
        equity = study.portfolio.economics.equity
        ends["shadow_price_roe"] = [end / equity for end in ends["shadow_price_profit"]]
    return figures(study) | {
        "best": study.best,
        "min_volume": options.min_volume,
        "assumed": {"min_profit": study.min_profit} if options.min_profit is None else {},
        "volume_floor_interval": ends,
    }


def advised_figures(study: FrontierStudy) -> dict[str, Any]:
    found = figures(study)
    if found["volume_floor"]:
        found["volume_floor_cost_interval"] = study.cost.interval
        found["volume_floor"] |= {
            "profit_per_applicant": study.curve.profit(study.floor.policy.index),
            "shadow_price_profit_interval": study.intervals["shadow_price_profit"],
        }
    caps = study.caps.items()
    rows = [{"max_bad_rate": cap, **_brief(one), "bad_rate": one.bad_rate} for cap, one in caps]
    return found | {"bad_rate_caps": rows}


def _brief(policy: Policy) -> dict[str, Any]:
    names = ("cutoff", "approval_rate", "profit_per_applicant")
    return {name: getattr(policy, name) for name in names}


def _priced(floor: VolumeFloor) -> dict[str, Any]:
    names = ("shadow_price_profit", "shadow_price_roe")
    return _brief(floor.policy) | {name: getattr(floor, name) for name in names}
