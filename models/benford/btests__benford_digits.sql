-- One row per entity (null for the whole input), test and digits.
{{ config(enabled=btests.has_input('amounts')) }}

with

tested_values as (select * from {{ ref('btests', 'btests__benford_values') }}),

expected as ({{ btests.benford_expected_shares(btests.benford_tests()) }}),

counts as (
    {{ btests.benford_counts('tested_values', btests.benford_tests()) }}
),

tests as (
    select distinct
        test,
        digit_count
    from expected
),

-- Digits that never occur are listed for the whole input, and for entities with at least as many amounts as the
-- test has digits. So no test gives an entity more rows than it has amounts.
fully_listed as (
    select
        counts.entity_id,
        counts.test
    from counts
    inner join tests on counts.test = tests.test
    where counts.entity_id is not null
    group by counts.entity_id, counts.test, tests.digit_count
    having sum(counts.observed_count) >= tests.digit_count
    union all
    select
        {{ btests.as_text('null') }} as entity_id,
        test
    from tests
),

counts_and_zeros as (
    select * from counts
    union all
    select
        fully_listed.entity_id,
        fully_listed.test,
        expected.digits,
        0 as observed_count,
        0 as weight
    from fully_listed
    inner join expected on fully_listed.test = expected.test
),

listed_counts as (
    select
        entity_id,
        test,
        digits,
        max(observed_count) as observed_count,
        max(weight) as weight
    from counts_and_zeros
    group by entity_id, test, digits
),

shares as ({{ btests.benford_shares('listed_counts', 'expected') }}),

-- For Nigrini's Z, whose continuity correction applies only where it is smaller than the deviation.
deviations as (
    select
        *,
        abs(observed_share - expected_share) as deviation,
        {{ btests.ratio(0.5, 'n') }} as correction,
        sqrt({{ btests.ratio('expected_share * (1 - expected_share)', 'n') }}) as standard_error
    from shares
)

select
    entity_id,
    test,
    digits,
    n,
    observed_count,
    observed_share,
    expected_share,
    case when test <> 'summation' then observed_count - n * expected_share end as excess_count,
    case when test <> 'summation' then {{ btests.rounded_share(
        '(deviation - case when correction < deviation then correction else 0 end) / standard_error', 6
    ) }} end as z
from deviations
