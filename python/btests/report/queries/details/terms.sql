-- Each page's terms of evidence, strongest first: those of today, and of the day of each shown alert of the scorecard.
with

days as (
    select entity_id, as_of from {{ ref('btests__watchlist') }} where entity_id in {{ pages }}
    {% if 'btests__alerts' in built %}
    union all
    select partner_id, alerted_on
    from ({% include 'shown_alerts.sql' %}) as shown
    where predictor = '{{ facts.scorecard_name }}'
    {% endif %}
)

select
    terms.entity_id, terms.as_of, terms.signal, terms.group_name, terms.span_days, terms.applications, terms.observed,
    terms.expected, terms.compared_with, terms.evidence
from {{ ref('btests__evidence_terms') }} as terms
inner join (select distinct entity_id, as_of from days) as wanted
    on terms.entity_id = wanted.entity_id and terms.as_of = wanted.as_of
order by terms.entity_id, terms.as_of, terms.evidence desc, terms.signal
