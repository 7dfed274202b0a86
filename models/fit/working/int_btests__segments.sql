-- One row per segment that holds enough `train` applications, and each segment that contains it, itself included.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.settings() %}
{% set depths = range(1, settings.segment_by | length + 1) %}

with

applications as (select * from {{ ref('btests', 'stg_btests__applications') }}),

fit as (select * from {{ ref('btests', 'int_btests__fit') }}),

paths as (
    select
        {% for depth in depths %}applications.segment_{{ depth }},{% endfor %}
        {{ btests.as_text("'(All)'") }} as segment_0,
        count(*) as applications
    from applications
    inner join fit on applications.applied_on between fit.train_first_day and fit.train_last_day
    {% if depths %}group by {{ depths | join(', ') }}{% endif %}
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
        having sum(applications) >= {{ settings.min_segment_applications }}
    {% endfor %}
{% endfor %}
