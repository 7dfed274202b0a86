{#
    The rows of `windows`, each with what its partner's `ledger` holds in two spans: *_within the window, and *_after
    it, up to its `loss_period_end`. Each is a difference of running totals, which are exact in decimals.
    The rules, the scorecard and the backtest all take their losses from here.
#}
{% macro window_outcomes(windows, ledger, within=true) %}
{%- set totals = ['issued_amount', 'defaulted_amount', 'contracts', 'defaults', 'blockings'] -%}
{%- set marks = {'closed': 'spans.window_end', 'settled': 'spans.loss_period_end'} -%}
{%- do marks.update({'opened': btests.add_days('spans.window_start', -1)}) if within -%}
with

-- The days on which a total is needed join the ledger as empty entries, so that each has a running total.
entries as (
    select partner_id, entry_day, {{ totals | join(', ') }} from {{ ledger }}
    {%- for day in marks.values() %}
    union all
    select partner_id, {{ day }}, 0, 0, 0, 0, 0 from {{ windows }} as spans
    {%- endfor %}
),

running_totals as ({{ btests.running_totals('entries') }})

select
    {%- for total in totals %}
    {%- if within %}
    closed.{{ total }} - opened.{{ total }} as {{ total }}_within,
    {%- endif %}
    settled.{{ total }} - closed.{{ total }} as {{ total }}_after,
    {%- endfor %}
    spans.*
from {{ windows }} as spans
-- Each join finds its row. As inner joins, a planner may pair the totals with each other first, by partner alone.
{%- for mark, day in marks.items() %}
left join running_totals as {{ mark }} on spans.partner_id = {{ mark }}.partner_id and {{ day }} = {{ mark }}.entry_day
{%- endfor %}
{%- endmacro %}


{# One row per partner and day of a ledger: the partner's totals up to that day. #}
{% macro running_totals(ledger) -%}
    select
        {%- for total in ['issued_amount', 'defaulted_amount', 'contracts', 'defaults', 'blockings'] %}
        sum(sum({{ total }})) over (partition by partner_id order by entry_day rows unbounded preceding) as {{ total }},
        {%- endfor %}
        partner_id,
        entry_day
    from {{ ledger }}
    group by partner_id, entry_day
{%- endmacro %}
