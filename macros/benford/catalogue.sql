{#
    The digit tests: each one's range of digits, the law that they should follow, and the upper limits of MAD for
    close, acceptable and marginal conformity, from Nigrini, "Benford's Law" (2012).
#}
{% macro benford_tests() %}
    {{ return({
        'first_digit': {'lowest': 1, 'highest': 9, 'law': 'leading', 'bands': [0.006, 0.012, 0.015]},
        'second_digit': {'lowest': 0, 'highest': 9, 'law': 'second', 'bands': [0.008, 0.010, 0.012]},
        'first_two_digits': {'lowest': 10, 'highest': 99, 'law': 'leading', 'bands': [0.0012, 0.0018, 0.0022]},
        'first_three_digits': {'lowest': 100, 'highest': 999, 'law': 'leading', 'bands': [0.00036, 0.00044, 0.0005]},
        'last_two_digits': {'lowest': 0, 'highest': 99, 'law': 'uniform'},
        'second_order': {'lowest': 10, 'highest': 99, 'law': 'leading'},
        'summation': {'lowest': 10, 'highest': 99, 'law': 'uniform'},
    }) }}
{% endmacro %}


{# The tests whose digits one amount decides alone. Each is a column of btests__benford_amounts. #}
{% macro benford_positions() %}
    {{ return(['first_digit', 'second_digit', 'first_two_digits', 'first_three_digits', 'last_two_digits']) }}
{% endmacro %}


{# A query of one row per test and digits, with the `expected_share` and the test's `digit_count`. #}
{% macro benford_expected_shares(tests) -%}
    {%- set ranges = [] -%}
    {%- for name in tests %}{% do ranges.append(dict(btests.benford_tests()[name], test=name)) %}{% endfor -%}
    {%- set digits, ln_10 = btests.as_double('numbers.n'), 'ln(' ~ btests.as_double(10) ~ ')' -%}
    select
        ranges.test,
        {{ btests.as_integer('numbers.n') }} as digits,
        ranges.highest - ranges.lowest + 1 as digit_count,
        case ranges.law
            when 'leading' then ln(1 + 1 / nullif({{ digits }}, 0)) / {{ ln_10 }}
            when 'second' then
                {%- for first in range(10, 100, 10) %}
                {{ '+ ' if not loop.first }}ln(1 + 1 / ({{ first }} + {{ digits }})) / {{ ln_10 }}
                {%- endfor %}
            else {{ btests.ratio(1, 'ranges.highest - ranges.lowest + 1') }}
        end as expected_share
    from (
        {{ btests.literal_rows({'test': 'text', 'law': 'text', 'lowest': 'integer', 'highest': 'integer'}, ranges) }}
    ) as ranges
    inner join ({{ btests.integers((ranges | map(attribute='highest') | max) + 1) }}) as numbers
        on numbers.n between ranges.lowest and ranges.highest
{%- endmacro %}
