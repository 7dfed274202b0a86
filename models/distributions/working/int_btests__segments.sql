-- One row per segment that holds enough `train` applications, and each segment that contains it, itself included.
{{ config(enabled=btests.has_input('applications')) }}
{% set fit = btests.fit() %}
{% set depths = range(1, fit.settings.segment_by | length + 1) %}

with

applications as (select * from {{ ref('btests', 'stg_btests__applications') }}),

paths as (
    select
        {% for depth in depths %}segment_{{ depth }},{% endfor %}
        {{ btests.as_text("'(All)'") }} as segment_0,
        count(*) as applications
    from applications
    where {{ btests.within('applied_on', fit.dates.train) }}
    {% if depths %}group by segment_{{ depths | join(', segment_') }}{% endif %}
)

select
    {{ btests.as_text("'(All)'") }} as segment,
    {{ btests.as_text("'(All)'") }} as containing_segment
{% for depth in depths %}
    {% for broader in range(depth + 1) %}
        union all
        select
            segment_{{ depth }} as segment,
            min(segment_{{ broader }}) as containing_segment
        from paths
        group by segment_{{ depth }}
        having sum(applications) >= {{ fit.settings.min_segment_applications }}
    {% endfor %}
{% endfor %}
