{#
    A query of one row per entity and distinct amount, and the same for the whole input under a null entity.
    `amounts` names rows of `entity_id` and a positive exact `amount`.
#}
{% macro benford_values(amounts, decimals) -%}
    with

    entity_values as (
        select entity_id, amount, count(*) as occurrences
        from {{ amounts }}
        group by entity_id, amount
    ),

    all_values as (
        select entity_id, amount, occurrences
        from entity_values
        where entity_id is not null
        union all
        select
            {{ btests.as_text('null') }} as entity_id,
            amount,
            {{ btests.as_bigint('sum(occurrences)') }} as occurrences
        from entity_values
        group by amount
    ),

    with_gaps as (
        select *, {{ btests.as_money('amount - lag(amount) over (partition by entity_id order by amount)') }} as gap
        from all_values
    ),

    spelled as (
        select
            *,
            {{ btests.significant_digits('amount') }} as amount_text,
            {{ btests.significant_digits('gap') }} as gap_text
        from with_gaps
    )

    select
        entity_id,
        amount,
        occurrences,
        {%- for test in btests.benford_positions() %}
        {{ btests.digits_for_test('amount_text', test, decimals) }} as {{ test }},
        {%- endfor %}
        gap,
        {{ btests.digits_for_test('gap_text', 'first_two_digits') }} as gap_digits
    from spelled
{%- endmacro %}


{# A query of one row per entity, test and digits that occur. `weight` is what the test's shares are shares of. #}
{% macro benford_counts(values, tests) -%}
    {%- for test in tests %}
    {%- set digits = {'second_order': 'gap_digits', 'summation': 'first_two_digits'}.get(test, test) %}
    {#- Equal amounts leave gaps of zero, which have no digits. #}
    {%- set count = 'count(*)' if test == 'second_order' else 'sum(occurrences)' %}
    select
        entity_id,
        {{ btests.as_text("'" ~ test ~ "'") }} as test,
        {{ digits }} as digits,
        {{ btests.as_bigint(count) }} as observed_count,
        cast({{ 'sum(amount * occurrences)' if test == 'summation' else count }} as {{ btests.type_decimal(38, 6) }})
            as weight
    from {{ values }}
    where {{ digits }} is not null
    group by entity_id, {{ digits }}
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{# The rows of btests.benford_counts, each with its sample's size `n`, and its observed and expected shares. #}
{% macro benford_shares(counts, expected) -%}
    select
        counts.entity_id,
        counts.test,
        counts.digits,
        {{ btests.as_bigint('sum(counts.observed_count) over (partition by counts.entity_id, counts.test)') }} as n,
        counts.observed_count,
        {{ btests.ratio('counts.weight', 'sum(counts.weight) over (partition by counts.entity_id, counts.test)') }}
            as observed_share,
        expected.expected_share
    from {{ counts }} as counts
    inner join {{ expected }} as expected on counts.test = expected.test and counts.digits = expected.digits
{%- endmacro %}
