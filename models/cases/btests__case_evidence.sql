-- One row per open case and piece of evidence, in plain words.
{{ config(enabled=btests.has_cases()) }}

with

evidence as (select * from {{ ref('btests', 'int_btests__evidence') }})

select
    evidence_id,
    entity_id,
    cast(row_number() over (
        partition by entity_id
        -- A rule's alert only borrows the watchlist's confidence, so the reasons behind that come first.
        order by is_new desc, confidence desc, kind = 'trigger' asc, occurred_on desc, evidence_id asc
    ) as integer) as evidence_rank,
    kind,
    description,
    confidence,
    occurred_on,
    is_new,
    source_id,
    applied_from,
    applied_until,
    amount
from evidence
where is_told
