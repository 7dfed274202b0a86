-- One row per entity (null for the whole input) and amount that occurs more than once: the number duplication test.
{{ config(enabled=btests.has_input('amounts')) }}

with

tested_values as (select * from {{ ref('btests', 'btests__benford_values') }})

select
    entity_id,
    amount,
    occurrences,
    first_two_digits,
    cast(amount * occurrences as {{ btests.type_decimal(38, 6) }}) as total_amount,
    cast(row_number() over (partition by entity_id order by occurrences desc, amount desc) as bigint)
        as duplication_rank
from tested_values
where occurrences > 1
