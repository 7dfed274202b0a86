-- One row per entity and test whose digits do not add up to its sample, or whose figures are impossible.
{{ config(enabled=btests.has_input('amounts')) }}

select
    entity_id,
    test
from {{ ref('btests', 'btests__benford_digits') }}
group by entity_id, test
having
    sum(observed_count) <> max(n)
    or abs(sum(observed_share) - 1) > 1e-6
    or sum(expected_share) > 1 + 1e-6
    or min(z) < 0
union all
select
    entity_id,
    test
from {{ ref('btests', 'btests__benford_summary') }}
where mad not between 0 and 1 or chance_mad <= 0 or chi_square < 0 or (mad is null and n > 0)
