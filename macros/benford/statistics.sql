{# A query of one row per entity and test, from the rows of btests.benford_shares. #}
{% macro benford_statistics(shares, expected) -%}
    with

    -- Digits that never occur need no rows: together they miss all the expected share that the others leave.
    deviations as (
        select
            entity_id,
            test,
            n,
            sum(abs(observed_share - expected_share)) + (1 - sum(expected_share)) as absolute_deviation,
            sum(power(observed_share - expected_share, 2) / expected_share) + (1 - sum(expected_share))
                as squared_deviation
        from {{ shares }}
        where observed_count > 0 or n = 0
        group by entity_id, test, n
    ),

    -- Chance depends on n alone, so entities of one size share the work. Sums of money have no such law.
    sizes as (select distinct test, n from deviations where n > 0 and test <> 'summation'),

    chance as ({{ btests.benford_chance('sizes', expected) }}),

    test_sizes as (select distinct test, digit_count from {{ expected }}),

    figures as (
        select
            deviations.entity_id,
            deviations.test,
            deviations.n,
            deviations.absolute_deviation / test_sizes.digit_count as mad,
            chance.chance_mad,
            chance.chance_sd,
            case when deviations.test <> 'summation' then deviations.n * deviations.squared_deviation end as chi_square,
            case when deviations.test <> 'summation' then test_sizes.digit_count - 1 end as degrees_of_freedom
        from deviations
        inner join test_sizes on deviations.test = test_sizes.test
        left join chance on deviations.test = chance.test and deviations.n = chance.n
    )

    -- Rounded, so that the order of a sum changes no band and no rank.
    select
        entity_id,
        test,
        n,
        {{ btests.rounded_share('mad') }} as mad,
        {{ btests.rounded_share('chance_mad') }} as chance_mad,
        {{ btests.rounded_share('mad - chance_mad') }} as excess_mad,
        {{ btests.rounded_statistic('(mad - chance_mad) / chance_sd') }} as excess_mad_z,
        {{ btests.rounded_statistic('chi_square') }} as chi_square,
        degrees_of_freedom
    from figures
{%- endmacro %}


{# Nigrini's Z. The continuity correction applies only where it is smaller than the deviation. #}
{% macro benford_z(observed_share, expected_share, n) %}
    {% set deviation = 'abs(' ~ observed_share ~ ' - ' ~ expected_share ~ ')' %}
    {% set correction = btests.ratio(0.5, n) %}
    {{ return('(' ~ deviation ~ ' - case when ' ~ correction ~ ' < ' ~ deviation
        ~ ' then ' ~ correction ~ ' else 0 end)'
        ~ ' / sqrt(' ~ btests.ratio(expected_share ~ ' * (1 - ' ~ expected_share ~ ')', n) ~ ')') }}
{% endmacro %}


{# To 6 decimals. Chi-square can be too large for btests.rounded_share. #}
{% macro rounded_statistic(value) %}
    {{ return('(' ~ btests.as_double('floor((' ~ value ~ ') * 1e6 + 0.5)') ~ ' / 1e6)') }}
{% endmacro %}
