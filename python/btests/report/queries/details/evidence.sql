-- The leading evidence of each page's case.
select entity_id, kind, description, confidence, occurred_on, is_new, source_id, applied_from, applied_until
from {{ ref('btests__case_evidence') }}
where entity_id in {{ pages }} and evidence_rank <= {{ limits.evidence }}
order by entity_id, evidence_rank
