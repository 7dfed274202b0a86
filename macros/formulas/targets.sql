{#
    What lending on would lose: amount * (defaulted - D0) / (1 - D0), summed over loans. Takes SQL for the
    amount issued and for the part of it that defaulted. D0 is btests_break_even_rate, a number, or a table.column.
#}
{% macro potential_loss(issued_amount, defaulted_amount, break_even_rate=none) %}
    {% set rate = btests.settings().break_even_rate if break_even_rate is none else break_even_rate %}
    {% if not modules.re.fullmatch('[a-z_]+[.][a-z_]+', rate | string) %}
        {% set rate = btests.checked_number(
            'the break_even_rate of potential_loss', rate, btests.setting_definitions().break_even_rate) %}
    {% endif %}
    {% set rate = btests.as_double(rate) %}
    {{ return('((' ~ btests.as_double(defaulted_amount) ~ ' - ' ~ rate ~ ' * ' ~ btests.as_double(issued_amount)
        ~ ') / (1 - ' ~ rate ~ '))') }}
{% endmacro %}


{#
    Whether some loans are a loss: above the floor, and with more defaults than chance would give once in some thousand.
    `loans` spells a ledger's totals, with # for each name. Where the whole portfolio's `usual_rate` is above break-even,
    defaulting so marks no one.
#}
{% macro is_loss(loans, usual_rate, settings) -%}
    {%- set issued, rate = loans | replace('#', 'issued_amount'), settings.break_even_rate -%}
    {{ btests.potential_loss(issued, loans | replace('#', 'defaulted_amount'), rate) }}
    > {{ settings.scorecard_loss_floor }} * {{ issued }}
    and {{ btests.surprise(
        btests.as_double(loans | replace('#', 'defaults')), loans | replace('#', 'contracts'),
        btests.clipped('coalesce(' ~ usual_rate ~ ', 0)', btests.as_double([rate, 0.01] | max), btests.as_double(0.99))
    ) }} >= 7
{%- endmacro %}


{# Whether an application is a loan whose outcome counts as known. `dates` is a row with known_until and has_amount. #}
{% macro is_known_loan(dates) -%}
    defaulted is not null
    and applied_on <= {{ dates }}.known_until
    and (amount is not null or not {{ dates }}.has_amount)
{%- endmacro %}


{# Such a loan as an entry of a ledger. #}
{% macro loan_entry() -%}
    partner_id,
    applied_on as entry_day,
    coalesce(amount, 0) as issued_amount,
    case when defaulted = 1 then coalesce(amount, 0) else 0 end as defaulted_amount,
    1 as contracts,
    defaulted as defaults,
    0 as blockings
{%- endmacro %}


{# What a row of btests.window_outcomes, with its potential_loss, adds to the two sides of a target's quotient. #}
{% macro target_terms(target) -%}
    {%- set numerator, denominator = {
        'potential_loss': ('potential_loss', '1'),
        'default_rate': ('defaults_within', 'contracts_within'),
        'blocked_share': ('case when blockings_after > 0 then 1 else 0 end', '1'),
    }[target] -%}
    {{ btests.as_money(numerator) }} as target_sum,
    {{ btests.as_integer(denominator) }} as target_weight
{%- endmacro %}


{# The target of some hits: their summed `target_sum` over their summed `target_weight`. #}
{% macro target_value(target, target_sum, target_weight) %}
    {{ return(btests.rounded_ratio(target_sum, target_weight, 2 if target == 'potential_loss' else 6)) }}
{% endmacro %}


{# A quotient rounded half away from zero, as a float; null where the denominator is 0. #}
{% macro rounded_ratio(numerator, denominator, decimals) %}
    {% set quotient = btests.as_decimal(btests.ratio(numerator, denominator), 38, decimals + 6) %}
    {{ return(btests.as_double('round(' ~ quotient ~ ', ' ~ decimals ~ ')')) }}
{% endmacro %}
