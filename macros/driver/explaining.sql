{# The queries of `btests explain`. #}

{# One row: the day of an entity's last application, and since when it has looked odd. #}
{% macro days_of_entity(entity_id) -%}
    select
        (
            select max(applied_on)
            from ({{ btests.by_entity(ref('btests', 'stg_btests__unflagged_applications')) }}) as copies
            where entity_id = {{ btests.text(entity_id) }}
        ) as last_day,
        (
            select max(likely_since) from {{ ref('btests', 'btests__watchlist') }}
            where entity_id = {{ btests.text(entity_id) }}
        ) as likely_since
{%- endmacro %}


{# An entity's terms of today, each with its probability on the watchlist. None if it is not there. #}
{% macro terms_of_entity(entity_id) -%}
    select terms.*, watchlist.fraud_probability
    from {{ ref('btests', 'btests__evidence_terms') }} as terms
    inner join {{ ref('btests', 'btests__watchlist') }} as watchlist
        on terms.entity_id = watchlist.entity_id and terms.as_of = watchlist.as_of
    where terms.entity_id = {{ btests.text(entity_id) }}
{%- endmacro %}


{% macro explaining_queries(entity_id, days, run) %}
    {% set bins, predictors = ref('btests', 'int_btests__run_bins'), run.settings.predictors %}
    {% set steps %}
        with

        spans as ({{ btests.literal_rows(
            {'entity_id': 'text', 'first_day': 'date', 'last_day': 'date', 'is_of_defaults': 'boolean'},
            [{'entity_id': entity_id, 'first_day': days[0], 'last_day': days[1], 'is_of_defaults': false}]
        ) }}),

        histograms as ({{ btests.entity_histograms(
            'spans', ref('btests', 'stg_btests__unflagged_applications'), ref('btests', 'int_btests__run_levels'),
            ref('btests', 'int_btests__run_level_counts'), bins, run
        ) }})
    {% endset %}
    {% set queries, look_alikes = {}, btests.look_alikes(
        'histograms', ref('btests', 'int_btests__spans'), ref('btests', 'int_btests__spreads'), bins, run
    ) %}
    {% for name, query, order in [
        ('b_tests', btests.ranked_b_tests('histograms', predictors), 'predictor_rank'),
        ('bins', btests.engine_bins('histograms', predictors), 'bin'),
        ('look_alikes', look_alikes, 'likeness desc, like_entity_id'),
    ] %}
        {% do queries.update({name: steps ~ ' select * from (' ~ query ~ ') as found order by ' ~ order}) %}
    {% endfor %}
    {{ return(queries) }}
{% endmacro %}
