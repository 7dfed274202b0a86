-- One row per further level and application, with the entity in the partner's place, for the engine of evidence.
-- Applications with no entity share the id `<level>:`, so that each level holds the whole portfolio.
{{ config(enabled=btests.has_levels()) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}

with

applications as (
    select * from {{ ref('btests', 'int_btests__scoring_applications') }}
    where {{ btests.within('applied_on', btests.entity_plan(run).days) }}
),

copies as (
    {% for level in btests.entity_levels() %}
        {{ 'union all' if not loop.first }}
        select
            {% for column in btests.measured_columns(run.settings.predictors) %}
                {{ column }},
            {% endfor %}
            coalesce({{ level.staged }}, {{ btests.text(level.name ~ ':') }}) as partner_id
        from applications
    {% endfor %}
),

numbered as (
    select
        partner_id,
        row_number() over (order by partner_id) as partner_number
    from copies
    group by partner_id
)

select
    copies.*,
    numbered.partner_number
from copies
inner join numbered on copies.partner_id = numbered.partner_id
{{ btests.clustered_by('numbered.partner_number, copies.applied_on') }}
