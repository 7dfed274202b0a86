{# The B-test that an analysis looks at: the var `predictor`, or else the first. #}
{% macro analysed_predictor() %}
    {% set b_tests = btests.b_tests(btests.settings().predictors) %}
    {% set name = var('predictor', b_tests[0].name if b_tests else '') %}
    {{ return(b_tests | selectattr('name', 'equalto', name) | first or {'name': name, 'grid': btests.default_grid()}) }}
{% endmacro %}


{# One row per `train` or `test` partner-window of the analysed B-test, with its band of S, 0 to 0.5 and over. #}
{% macro windows_by_band_of_s(metrics) -%}
    {%- set predictor = btests.analysed_predictor() -%}
    {%- set periods = predictor.grid.period_days -%}
    select
        window_key,
        partner_id,
        window_start,
        window_end,
        least(floor(s * 10 + 1e-9), 5) / 10.0 as s_from
    from {{ metrics }}
    where
        predictor = {{ btests.text(predictor.name) }}
        and period_days = {{ 30 if 30 in periods else periods | min }}
        and bin_count = {{ predictor.grid.bin_count | max }}
        and sample_name != 'live'
{%- endmacro %}
