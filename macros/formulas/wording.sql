{# One row per predictor and variant: the words that a reason puts before and after a bin's label. #}
{% macro reason_phrases(predictors) %}
    {% set rows = [] %}
    {% for predictor in predictors %}
        {% for variant in btests.variants(predictor) %}
            {% set plain = 'applications with ' ~ predictor.name ~ ' {bin}' if predictor.type != 'concentration'
                else 'applications flagged as ' ~ predictor.name ~ (' (' ~ variant.flag_parameters ~ ')'
                    if variant.flag_parameters else '') %}
            {% set phrase = namespace(text=predictor.reason or plain) %}
            {% for name, value in variant.parameters.items() %}
                {% set shown = '{:g}%'.format(value * 100) if name.endswith('_share') and value is number
                    else value | string %}
                {% set phrase.text = phrase.text.replace('{' ~ name ~ '}', shown) %}
            {% endfor %}
            {% set before, mark, after = phrase.text.replace('{year}', '{bin}').partition('{bin}') %}
            {% do rows.append({
                'predictor': predictor.name,
                'variant': variant.variant,
                'before_bin': before ~ (' ' if not mark and predictor.type != 'concentration' else ''),
                'after_bin': after,
                'is_year': predictor.type == 'numeric' and '{year}' in phrase.text,
            }) %}
        {% endfor %}
    {% endfor %}
    {{ return(btests.literal_rows({
        'predictor': 'text', 'variant': 'integer', 'before_bin': 'text', 'after_bin': 'text', 'is_year': 'boolean',
    }, rows)) }}
{% endmacro %}


{% macro expected_text(expected) -%}
    case
        when {{ btests.rounded_ratio(expected, 1, 3) }} < 0.5 then 'under 1 expected'
        else {{ btests.number_text(btests.rounded_ratio(expected, 1, 0)) }} || ' expected'
    end
{%- endmacro %}


{% macro percent_text(share, decimals=0) %}
    {{ return(btests.number_text(btests.rounded_ratio('(' ~ share ~ ') * 100', 1, decimals)) ~ " || '%'") }}
{% endmacro %}
