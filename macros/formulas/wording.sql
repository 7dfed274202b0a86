{# The words that a reason puts before and after a bin's label, for one variant of a predictor. #}
{% macro reason_words(predictor, variant) %}
    {% set is_flag, whole = predictor.type == 'concentration', predictor.get('whole', predictor.name) %}
    {% set plain = 'applications with ' ~ whole ~ ' {bin}' if not is_flag
        else 'applications flagged as ' ~ whole
            ~ (' (' ~ variant.flag_parameters ~ ')' if variant.flag_parameters else '') %}
    {% set phrase = namespace(text=predictor.reason or plain) %}
    {% for name, value in variant.parameters.items() %}
        {% set shown = '{:g}%'.format(value * 100) if name.endswith('_share') and value is number else value | string %}
        {% set phrase.text = phrase.text.replace('{' ~ name ~ '}', shown) %}
    {% endfor %}
    {% set before, mark, after = phrase.text.replace('{year}', '{bin}').partition('{bin}') %}
    {{ return({
        'before_bin': before ~ ('' if mark or is_flag else ' '),
        'after_bin': after ~ (' among ' ~ predictor.among if predictor.among else ''),
        'is_year': predictor.type == 'numeric' and '{year}' in phrase.text,
    }) }}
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
