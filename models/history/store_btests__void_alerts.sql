-- One row per row of the history that was raised before its window had ended. Rows are only added.
-- Release 0.1.0 wrote such rows after a mistyped date, or with a btests_test that ended after the data.
-- They are looked for once, as a later input may be half loaded. A row without a run says that this is done.
{{ config(enabled=btests.has_input('applications')) }}
{% set runs, history = ref('btests', 'store_btests__runs'), btests.earlier_build_of('store_btests__alert_history') %}
{% set is_due = not (is_incremental() and btests.holds_rows(this)) %}
{# `btests run` keeps no activations, and its earlier runs may have seen other applications than these. #}
{% set is_same_input = btests.earlier_build_of('store_btests__activations') is not none %}

with

scope as (
    select * from {{ ref('btests', 'int_btests__scope') }}
    where applications > 0 and {{ 'true' if is_due else 'false' }}
),

premature as (
    select {{ btests.literals({}, {'run_key': 'text', 'alert_id': 'text', 'raised_at': 'timestamp'}) }}
    from scope
    {% if is_due and history %}
        union all
        select
            history.run_key,
            history.alert_id,
            history.raised_at
        from {{ history }} as history
        cross join scope
        left join {{ runs }} as runs on history.run_key = runs.run_id
        where
            history.alerted_on > {{ btests.add_days('cast(history.raised_at as date)', 1) }}
            or (
                history.alerted_on > scope.last_plausible_day
                and (
                    {{ 'true' if is_same_input else 'false' }}
                    or runs.last_application_day > {{ btests.add_days('cast(runs.tuned_at as date)', 1) }}
                )
            )
    {% endif %}
)

select
    *,
    {{ btests.build_time() }} as voided_at
from premature
