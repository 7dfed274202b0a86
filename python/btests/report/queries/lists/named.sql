-- The entities of other levels that the first cases name, those that account for one first.
{{ needs(facts.levels) }}
select evidence.source_id as entity_id, evidence.entity_id as case_id, evidence.description
from {{ ref('btests__case_evidence') }} as evidence
inner join {{ ref('btests__cases') }} as cases on evidence.entity_id = cases.entity_id
where evidence.kind = 'level'
order by evidence.evidence_rank, cases.case_rank
limit {{ limits.rows }}
