{# Whether an application is a loan whose outcome counts as known. #}
{% macro is_known_loan(known_until, has_amount=true) %}
    {% if known_until is none %}{{ return('1 = 0') }}{% endif %}
    {{ return('defaulted is not null and applied_on <= ' ~ btests.date(known_until) ~ (' and amount is not null' if has_amount else '')) }}
{% endmacro %}


{#
    SQL for what one observation adds to the numerator and the denominator of a target. Running totals are
    joined as `opened` (the day before the window), `closed` (its last day) and `settled` (day L).
#}
{% macro target_terms(target, potential_loss) %}
    {{ return({
        'potential_loss': (potential_loss, '1'),
        'default_rate': ('closed.defaults - opened.defaults', 'closed.contracts - opened.contracts'),
        'blocked_share': ('case when settled.blockings > closed.blockings then 1 else 0 end', '1'),
    }[target]) }}
{% endmacro %}


{# One row per loan with a known outcome and, where the target needs them, per blocking of a partner. #}
{% macro ledger_entries(fit) -%}
    select
        partner_id,
        applied_on as entry_day,
        coalesce(amount, 0) as issued_amount,
        case when defaulted = 1 then coalesce(amount, 0) else 0 end as defaulted_amount,
        1 as contracts,
        defaulted as defaults,
        0 as blockings
    from {{ ref('btests', 'stg_btests__applications') }}
    where {{ btests.is_known_loan(fit.dates.known_until, fit.input.has_amount) }}
    {%- if btests.settings().target == 'blocked_share' %}
    union all
    select partner_id, blocked_on, 0, 0, 0, 0, 1
    from {{ ref('btests', 'stg_btests__investigations') }}
    where blocked_on is not null
    {%- endif %}
{%- endmacro %}


{# One row per partner and day of a ledger: the partner's totals up to that day. #}
{% macro running_totals(ledger) -%}
    select
        {%- for total in ['issued_amount', 'defaulted_amount', 'contracts', 'defaults', 'blockings'] %}
        sum(sum({{ total }})) over (partition by partner_id order by entry_day rows unbounded preceding) as {{ total }},
        {%- endfor %}
        partner_id,
        entry_day
    from {{ ledger }} as entries
    group by partner_id, entry_day
{%- endmacro %}


{# One row per sample, `train` and `test`: its applications, and how many of them tuning can learn from. #}
{% macro outcome_counts(fit) -%}
    select
        sample_name,
        count(*) as applications,
        count(defaulted) as outcomes,
        count(case when {{ btests.is_known_loan(fit.dates.known_until, fit.input.has_amount) }} then 1 end) as loans,
        count(case when defaulted = 1 then 1 end) as defaults
    from (
        select
            *,
            case
                {%- for name in ('train', 'test') %}
                when {{ btests.within('applied_on', fit.dates[name]) }} then '{{ name }}'
                {%- endfor %}
            end as sample_name
        from {{ ref('btests', 'stg_btests__applications') }}
        where applied_on <= {{ btests.date(fit.dates.known_until) }}
    ) as applications
    where sample_name is not null
    group by sample_name
{%- endmacro %}
